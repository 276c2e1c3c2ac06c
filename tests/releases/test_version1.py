"""What was written for the first release, commit 093e70f, still works."""

import json
import re
import runpy
from pathlib import Path

import pytest
from workflow_runs import REPOSITORY, Project

from txsched.cli import main
from txsched.settings.files import read_yaml
from txsched.study import reference
from txsched.study.settings import Study

FOLDER = Path(__file__).with_name("version1")
SURFACE = json.loads((FOLDER / "surface.json").read_text())


def test_its_program_prints_the_same_on_its_scenario(capsys):
    runpy.run_path(str(FOLDER / "program.py"))
    now = json.loads(capsys.readouterr().out)
    for name, table in json.loads((FOLDER / "printed.json").read_text()).items():
        for column, values in table.items():
            measured = isinstance(values[0], float)
            expected = pytest.approx(values, rel=1e-6, abs=1e-9) if measured else values
            assert now[name][column] == expected, (name, column)


def test_its_workflow_configuration_opens_whole():
    study = Study.parse(read_yaml(FOLDER / "workflow.yaml"))
    assert (study.seeds, study.many_seeds, study.readings.queue_scale) == (50, 50, 0.1)
    assert [*study.variants, *study.elsewhere] == ["small_packets", "slow_fading"]


def test_its_flags_and_settings_are_all_there():
    for name, flags in SURFACE["flags"].items():
        command = main.get_command(None, name)
        assert set(flags) <= {flag for option in command.params for flag in option.opts}
    assert set(SURFACE["settings"]) <= set(re.findall(r"^\| `([\w.]+)` \|", reference.page(), re.M))


@pytest.mark.slow
def test_its_targets_are_all_there(tmp_path):
    listing = Project(REPOSITORY, tmp_path).snakemake("--list-target-rules").stdout
    assert set(SURFACE["targets"]) <= set(re.findall(r"^\w+", listing, re.MULTILINE))
