"""The verbs as functions, one to a module. They return objects and print nothing."""
