"""Finds the scripts that sweep curves, and shares their runs out among jobs.

A curve that several scripts ask for is run once, by the first of them.
"""

import re
from collections import defaultdict
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from txsched.sources import PACKAGE
from txsched.study.curve import Curve, key
from txsched.study.settings import Study

# Figures come before the tables, which only summarise them.
SCRIPTS = (
    "figures/fig*",
    "figures/against*",
    "beyond/*",
    "verdicts/*",
    "figures/table*",
    "theorems/theorem*",
)
PAPER = "txsched.study.figures.fig"
# Most figures draw these, so they have a job of their own, and no figure waits for another.
REFERENCES = ("optimal", "myopic")
CURVES_IN_A_JOB = 100


class Block(NamedTuple):
    """One job: some curves, each with its own range of seeds."""

    sweep: str
    curves: list[Curve]
    seeds: list[tuple[int, int]]  # the first, and the one past the last

    @property
    def file(self) -> str:
        starts, stops = zip(*self.seeds, strict=True)
        return f"{self.sweep}/seeds_{min(starts)}-{max(stops) - 1}.csv"


@cache
def scripts_with(definition: str) -> list[str]:
    """The modules in which a line starts like this. None is imported to find out."""
    files = (
        file
        for pattern in SCRIPTS
        for file in sorted(PACKAGE.glob(f"study/{pattern}.py"), key=lambda f: _in_order(f.stem))
        if f"\n{definition}" in file.read_text("utf-8")
    )
    return [f"txsched.study.{file.parent.name}.{file.stem}" for file in files]


def curves_of(module: str, study: Study) -> list[Curve]:
    script: ModuleType = import_module(module)
    design = module.rpartition(".")[2]
    return [one.model_copy(update={"design": one.design or design}) for one in script.curves(study)]


def paper_curves(study: Study) -> list[Curve]:
    """Those of the paper's own figures."""
    figures = (module for module in scripts_with("def curves(") if module.startswith(PAPER))
    return [one for module in figures for one in curves_of(module, study)]


class Plan:
    """Raises InputError if any job would be given settings that it must refuse."""

    def __init__(self, study: Study) -> None:
        self.curves = {module: curves_of(module, study) for module in scripts_with("def curves(")}
        self.blocks: dict[str, Block] = {}
        self._holders: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._done: dict[str, int] = defaultdict(int)
        paper = (one for name, own in self.curves.items() if name.startswith(PAPER) for one in own)
        self._share("references", [c for c in paper if c.method in REFERENCES], study.block)
        for module, curves in self.curves.items():
            self._share(module.rpartition(".")[2], curves, study.block)

    def files(self, curves: list[Curve]) -> list[str]:
        """The blocks that hold these curves' runs."""
        held = (file for c in curves for start, file in self._holders[key(c)] if start < c.seeds)
        return list(dict.fromkeys(held))

    def beginnings(self, block: Block) -> list[str]:
        """The blocks that chose the points of the curves which this one continues."""
        begun = (c for c, (start, _) in zip(block.curves, block.seeds, strict=True) if start)
        return list(dict.fromkeys(self._holders[key(one)][0][1] for one in begun))

    def _share(self, sweep: str, curves: list[Curve], size: int) -> None:
        """Blocks end at multiples of `size`, so more seeds leave the full ones as they were."""
        most = {key(one): one for one in sorted(curves, key=lambda one: one.seeds)}
        wanted = (most[name] for name in dict.fromkeys(map(key, curves)))
        new = [one for one in wanted if one.seeds > self._done[key(one)]]
        blocks: dict[tuple[str, int], Block] = {}
        for number, one in enumerate(new):
            part = f"{sweep}_{number // CURVES_IN_A_JOB + 1}" if new[CURVES_IN_A_JOB:] else sweep
            while (start := self._done[key(one)]) < one.seeds:
                stop = self._done[key(one)] = min((start // size + 1) * size, one.seeds)
                block = blocks.setdefault((part, start // size), Block(part, [], []))
                # How many seeds it has in all is no concern of this block.
                block.curves.append(one.model_copy(update={"seeds": stop}))
                block.seeds.append((start, stop))
        for _, block in sorted(blocks.items()):
            self.blocks[block.file] = block
            for one, (start, _) in zip(block.curves, block.seeds, strict=True):
                self._holders[key(one)].append((start, block.file))


def _in_order(name: str) -> list[str]:
    return [part.zfill(3) for part in re.split(r"(\d+)", name)]
