"""One small script for each job of the workflow."""
