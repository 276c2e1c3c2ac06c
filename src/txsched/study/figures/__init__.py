"""A file for each table and figure of the paper.

`curves` says what is swept, `run` draws it, and `CLAIMS` holds what the paper says of it.
"""
