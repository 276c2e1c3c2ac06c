"""The study of the paper: everything that only the workflow needs."""
