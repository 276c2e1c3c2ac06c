"""Transmission scheduling that trades delay against energy."""
