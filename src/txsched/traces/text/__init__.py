"""Finds the table in a text file, however it is laid out."""
