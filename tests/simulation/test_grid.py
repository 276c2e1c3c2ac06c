import numpy as np
import pytest

from txsched.simulation.grid import find_grid, refine_end


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
@pytest.mark.parametrize("power", [1, -2])
def test_the_grid_covers_the_range_at_any_scale(scale, power):
    knobs = np.array(find_grid(lambda k: (k / scale) ** power, 1, (0.1, 20), 12, power > 0))
    delays = np.sort((knobs / scale) ** power)
    assert delays[0] <= 0.1 and delays[-1] >= 20
    assert (delays[1:] / delays[:-1]).max() < 2.7


def test_the_grid_finds_a_steep_rise():
    def delay(price):
        return 0.1 * price / (1 - price) if price < 1 else 500

    assert any(15 <= delay(price) <= 40 for price in find_grid(delay, 0.3, (0.1, 20), 18))


def test_the_grid_gives_up_on_a_flat_curve():
    assert len(find_grid(lambda _: 1.0, 1, (0.1, 20), 18)) == 2


def test_the_end_of_the_range_gets_a_point_just_past_it():
    knobs = refine_end(lambda knob: knob**3, [1, 2.4, 4], 20)
    assert any(20 < knob**3 < 25 for knob in knobs)
