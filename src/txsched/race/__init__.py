"""A race of every method on one link: `comparison.compare`, which returns a `result.Comparison`.

`world` and `course` lay out the paths, and `entrants` lines up the methods. `race` runs them at the
prices that `prices` finds. `report` gathers `tables`, `notes`, `cautions` and a `conclusion`, which
`text`, `figure` and `outputs` present.
"""
