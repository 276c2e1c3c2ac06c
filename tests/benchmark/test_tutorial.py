"""The tutorial runs: as a script, and as a notebook."""

import runpy
from pathlib import Path

import pytest

TUTORIAL = Path(__file__).parents[2] / "examples/tutorial.py"

pytestmark = pytest.mark.slow


def test_it_runs_as_a_script_and_its_claims_hold():
    names = runpy.run_path(str(TUTORIAL))
    optimum = names["optimum"]
    assert optimum["delay"].is_monotonic_increasing and optimum["energy"].is_monotonic_decreasing
    assert {"Linear", "Square root", "adaptive"} <= set(names["race"].table.index)
    assert list(names["scores"].table["method"]) == ["Linear", "Square root", "Adaptive"]


def test_the_notebook_shows_its_pictures():
    import jupytext
    from nbclient import NotebookClient

    cells = NotebookClient(jupytext.read(TUTORIAL), kernel_name="python3").execute().cells
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    assert sum("image/png" in data or "<img" in data.get("text/html", "") for data in shown) == 3
