"""What stands behind `compare`: a race of methods on one link.

`setup` holds the link and its paths, of the `length` that the answer needs, and `selection` chooses
the `candidates`. `running` runs them, at the `prices` of a curve or at the `operating` point for a
`target`, where `bound` finds the floor. `report` gathers a `conclusion` against the `baseline`,
`warnings`, `tables` and `notes`, which `text`, `figure` and the page present.
"""
