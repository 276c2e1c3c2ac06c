"""Our shorter code for indexing, variables, min and max does what Python does."""

from itertools import product

import numpy as np

from txsched.jit import kernel


@kernel
def copy_parts(cube, i, start, stop, out):
    for part, view in enumerate((cube[i, start:stop], cube[i, :stop], cube[-1, start:], cube[i])):
        out[part, 0] = view.size
        for row in range(len(view)):
            out[part, 1 + row] = view[row, i]
    column = cube[:, i]
    out[-1, -1] = column[1, start % 3] + column.size + column[1].sum()


@kernel
def turn(a, b, rounds):
    if rounds:
        step = min(a, 2.5, b)
    for _ in range(rounds):
        a, b = max(b, 1), a + step
    return a + 100 * b


def test_views_are_numpys_for_every_bound():
    cube = np.arange(60.0).reshape(3, 4, 5)
    for i, start, stop in product((-3, -1, 0, 2), range(-6, 7), range(-6, 7)):
        ours, numpys = np.zeros((2, 4, 6))
        copy_parts(cube, i, start, stop, ours)
        copy_parts.py_func(cube, i, start, stop, numpys)
        assert (ours == numpys).all()


def test_variables_keep_their_values_across_branches_and_loops():
    for arguments in product((-1.0, 3.0), (0.5, 4.0), range(4)):
        assert turn(*arguments) == turn.py_func(*arguments)
