"""What stands behind `compare`: a race of methods on one link.

`setup` holds the link and its paths, and `selection` chooses the `candidates`. `running` runs them,
at the `prices` of a curve or at the `operating` point for a `target`. `report` gathers a
`conclusion`, `warnings`, `tables` and `notes`, which `text`, `figure` and the page present.
"""
