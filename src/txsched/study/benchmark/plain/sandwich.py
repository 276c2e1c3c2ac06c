"""Algorithm 3, with Eq. 27 in slopes and intercepts as the paper prints it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from txsched.settings.readings import Gap


@dataclass
class Polyline:
    x: np.ndarray
    values: np.ndarray

    def __call__(self, x: np.ndarray | int) -> np.ndarray:
        return np.interp(x, self.x, self.values)


def sandwich(f: Callable[[int], float], buffer: int, delta: float, gap: Gap) -> Polyline:
    """A_δ f on the whole numbers 0..buffer."""
    x, values, j = [0, buffer], [f(0), f(buffer)], 0
    while x[j + 1] - x[j] > 1:
        middle = (x[j] + x[j + 1]) // 2
        x.insert(j + 1, middle)
        values.insert(j + 1, f(middle))
        widths = gaps(np.array(x), np.array(values), gap)
        if widths.max() <= delta:
            break
        j = int(np.argmax(widths >= widths.max() * (1 - 1e-9)))  # the first, of any that tie
    return Polyline(np.array(x), np.array(values))


def gaps(x: np.ndarray, f: np.ndarray, gap: Gap) -> np.ndarray:
    """Eq. 27 for each segment between three or more points."""
    width = x[1:] - x[:-1]
    k = (f[1:] - f[:-1]) / width
    b = (x[1:] * f[:-1] - x[:-1] * f[1:]) / width
    turn = k[:-2] - k[2:]
    share = np.divide(k[:-2] - k[1:-1], turn, out=np.zeros_like(turn), where=turn != 0)
    height = np.empty_like(k)
    height[0] = k[0] * x[0] + b[0] - k[1] * x[0] - b[1]
    height[1:-1] = share * (b[:-2] - b[2:]) - (b[:-2] - b[1:-1])
    height[-1] = k[-1] * x[-1] + b[-1] - k[-2] * x[-1] - b[-2]
    height[width == 1] = 0  # packets are whole, so nothing lies inside
    return np.abs(height) if gap == "vertical" else np.abs(height) / np.sqrt(1 + k**2)
