"""From result files to tables. Nothing here prints."""
