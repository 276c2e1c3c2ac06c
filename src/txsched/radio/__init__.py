"""Ours: a real radio, with circuits, sleep, a cap and packet errors; and deadlines.

Its cost is not convex, so nothing here relies on a concave V.
"""
