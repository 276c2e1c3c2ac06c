"""Typed, validated settings: the scenario, a scheduler, and how to read a trace."""
