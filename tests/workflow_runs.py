"""A copy of the project, and Snakemake run on it with the quick configuration."""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parents[1]


class Project(NamedTuple):
    source: Path
    directory: Path

    @classmethod
    def copy(cls, source, directory):
        for folder in ("src", "workflow", "envs", "profiles"):
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(REPOSITORY / folder, source / folder, ignore=ignored)
        shutil.copy(REPOSITORY / "Snakefile", source)
        directory.mkdir(exist_ok=True)
        return cls(source, directory)

    @property
    def output(self):
        return self.directory / "quick"

    def command(self, *arguments):
        quick = self.source / "workflow/config/quick.yaml"
        where = ["--snakefile", self.source / "Snakefile", "--directory", self.directory]
        return [sys.executable, "-m", "snakemake", "--configfile", quick, *where, *arguments]

    def snakemake(self, *arguments, check=True, **options):
        result = subprocess.run(
            self.command(*arguments),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )
        assert not (check and result.returncode), result.stdout[-4000:]
        return result

    def pending(self, *arguments, **options):
        """The rules that a run would start, with each sweep under the name of its experiment."""
        plan = self.snakemake("--cores", "1", "--dry-run", *arguments, **options).stdout
        rules = set(re.findall(r"^(?:local)?rule (\w+):", plan, re.MULTILINE)) - {"all", "sweep"}
        return rules | {f"sweep:{name}" for name in re.findall(r"wildcards: sweep=(\w+)", plan)}

    def artifacts(self):
        files = (
            file
            for pattern in ("results/*.*", "paper_figures/*.*")
            for file in self.output.glob(pattern)
        )
        return {file.name: file.read_bytes() for file in files if file.name[0] != "."}
