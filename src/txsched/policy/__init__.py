"""A policy to deploy: its table of thresholds, its files and its picture."""
