"""The docs against the code and the committed results."""

import pkgutil
import re
import tomllib

import pandas as pd
import pytest
from workflow_runs import REPOSITORY

import txsched
from txsched.settings.files import read_yaml
from txsched.study import reference
from txsched.study.report.abstract import waste
from txsched.study.report.results import Results
from txsched.study.settings import Study

PAGES = ["README.md", *(f"docs/{page.name}" for page in sorted(REPOSITORY.glob("docs/*.md")))]


def read(name):
    return (REPOSITORY / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", read(name), re.DOTALL)


def test_the_readmes_numbers_and_verdicts_are_the_ledgers():
    shown = re.findall(r"^\| (\d+) \| (.+) \| (.+) \| (.+) \|$", read("README.md"), re.M)
    claims = pd.read_csv(REPOSITORY / "results/claims.csv", dtype=str).query("id.str.isdigit()")
    columns = ["id", "claim", "verdict", "reason"]
    assert shown == list(claims[columns].itertuples(index=False, name=None))


def test_the_readmes_text_agrees_with_its_figure():
    drawn, text = waste(Results(REPOSITORY, Study())), " ".join(read("README.md").split())
    assert drawn["learner"] in text and drawn["learner_mended"] in text


def test_the_readmes_example_is_the_file_that_the_tests_run():
    assert blocks("README.md", "python") == [read("examples/own_loop.py")]


def test_the_librarys_examples_run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for example in blocks("docs/library.md", "python"):
        exec(example, {})
    assert capsys.readouterr().out.count("energy") == 2


def test_the_guides_scheduler_trades_delay_for_energy():
    names = {}
    exec(blocks("docs/your-scheduler.md", "python")[0], names)
    runs = txsched.simulate(names["Patient"], price=[0.01, 0.1], slots=1000)
    assert runs["delay"][0] < runs["delay"][1] and runs["energy"][0] > runs["energy"][1]


def test_the_guides_scenario_loads(tmp_path):
    (tmp_path / "link.yaml").write_text(*blocks("docs/your-link.md", "yaml"))
    assert txsched.Scenario.load(tmp_path / "link.yaml").channel.gains == (2, 10, 50)


def test_the_settings_page_is_current():
    assert read("docs/settings.md") == reference.page()


def test_every_function_in_the_map_of_equations_exists():
    names = re.findall(r"`(\w+(?:\.\w+)+)`", read("docs/equations.md"))
    assert names and all(pkgutil.resolve_name(f"txsched.{name}") for name in names)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
        target = (REPOSITORY / page).parent / file if file else REPOSITORY / page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.+)", read(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_the_conda_environment_has_every_dependency():
    project = tomllib.loads(read("pyproject.toml"))["project"]
    needed = {*project["dependencies"], *project["optional-dependencies"]["cluster"]}
    assert needed <= set(read_yaml(REPOSITORY / "envs/conda.yaml")["dependencies"])
