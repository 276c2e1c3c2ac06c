"""The scenario files that come with txsched."""

from os import PathLike
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "presets"
NAMES = ("5g", "wifi", "802.15.4", "mastronarde")


def locate(scenario: str | PathLike[str]) -> Path:
    """A file of the user's comes before a preset of the same name."""
    path, name = Path(scenario), str(scenario).lower()
    return FOLDER / f"{name}.yaml" if name in NAMES and not path.is_file() else path
