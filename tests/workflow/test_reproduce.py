import pytest
from click.testing import CliRunner

from txsched.cli import main


def reproduce(*arguments):
    return CliRunner().invoke(main, ["reproduce", "--quick", *map(str, arguments)])


def test_it_builds_one_target_as_snakemake_does(finished, tmp_path):
    assert reproduce("fig6", "--out", tmp_path / "my results").exit_code == 0
    [figure] = tmp_path.glob("my results/paper_figures/*.png")
    assert figure.read_bytes() == finished.artifacts()["fig6.png"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [("sedes: 5", "Did you mean seeds?"), ("[1, 2]", "key: value"), ("scenarios: [no]", "no")],
)
def test_a_bad_setting_is_a_user_error(tmp_path, settings, words):
    (tmp_path / "mine.yaml").write_text(settings)
    result = reproduce("--configfile", tmp_path / "mine.yaml", "--out", tmp_path / "out")
    assert result.exit_code == 2 and words in result.output
    assert not (tmp_path / "out").exists()


def test_a_misspelt_target_is_a_user_error(tmp_path):
    result = reproduce("figure7", "--out", tmp_path / "out")
    assert result.exit_code == 2 and "Did you mean fig7?" in result.output
