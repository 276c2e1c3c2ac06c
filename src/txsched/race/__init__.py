"""A race of every method on one link.

`course` lays out the paths and `entrants` lines up the methods. `race` runs them, and `report`
draws conclusions, which `text`, `figure` and `outputs` present.
"""
