"""Exact solutions and bounds, for when the dynamics are known."""
