"""Typed, validated settings: the scenario, a scheduler, and the whole study."""
