"""A race of every method on one link: `comparison.compare`, which returns a `result.Comparison`.

`world` and `course` lay out the paths, and `roster` lines up the methods. `race` runs them, at the
prices that `prices` finds for a curve or `operating` for a goal. `report` gathers a `conclusion`,
`cautions`, `tables` and `notes`, which `text`, `figure` and the page present.
"""
