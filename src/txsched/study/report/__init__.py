"""The pieces of the report, each worded from the results."""
