"""When each row was observed, and how often."""
