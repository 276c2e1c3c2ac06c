import json

import pytest
from click.testing import CliRunner

from txsched.cli import main


def inspect(*arguments):
    return CliRunner().invoke(main, ["inspect", *map(str, arguments)])


def test_json_reports_a_short_trace_of_unknown_unit(write):
    path = write(["time_s,a,b", "0,1,4", "1,1,-", "2.5,1,8"])
    result = inspect(path, "--value", 3, "--time", "time_s", "--json")
    assert result.exit_code == 0
    report = json.loads(result.stdout)
    assert [report[key] for key in ("rows", "valid", "mean", "duration_s")] == [3, 2, 6, 2.5]
    assert "--unit db" in report["problems"][0]
    assert json.loads(inspect(path, "--value", 3, "--unit", "dB", "--json").stdout)["unit"] == "db"


def test_text_tells_how_the_file_was_understood(write):
    output = inspect(write(["time_ms,bytes", *(f"{10 * i},1250" for i in range(100))])).stdout
    for fact in ("column 2 'bytes'", "in ms", "no holes", "100 of 10 ms", "2 packets a slot"):
        assert fact in output


def test_control_characters_stay_off_the_terminal(write):
    assert "\a" not in inspect(write(["snr\a_db", 1, 2])).stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--value", "c"], "the columns are 1 'time_s', 2 'snr_db'"),
        (["--value", 0], "no column '0'"),
        (["--where", "ue"], "COLUMN=VALUE"),
        (["--encoding", "nonsense"], "--encoding"),
        (["--time", 1, "--period-ms", 5], "not both"),
    ],
)
def test_bad_options_exit_with_status_2(write, options, message):
    result = inspect(write(["time_s,snr_db", "0,1", "1,2"]), *options)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_missing_file_or_a_folder_exits_with_status_2(tmp_path):
    assert inspect(tmp_path / "absent.csv").exit_code == inspect(tmp_path).exit_code == 2
