"""A file for each theorem: its numerical check, its picture and the rule that judges it."""
