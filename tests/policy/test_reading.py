"""A policy's table reads as the same policy after a spreadsheet, or says which row is wrong."""

import io

import pandas as pd
import pytest

from txsched import InputError
from txsched.policy.reading import read

HEADER = "radio,snr_above_db,snr_up_to_db,from_backlog,action,packets\n"
TEXT = HEADER + (
    "awake,,6.505,0,sleep,0\nawake,,6.505,3,send,2\nawake,6.505,,0,wait,0\n"
    "awake,6.505,,1000,send,4\nasleep,,6.505,0,sleep,0\nasleep,6.505,,0,wake,0\n"
)
TABLE = pd.read_csv(io.StringIO(TEXT))
GERMAN = TABLE.to_csv(index=False, sep=";", decimal=",")


def workbook(**sheets):
    with pd.ExcelWriter(file := io.BytesIO(), engine="openpyxl") as writer:
        for name, sheet in sheets.items():
            sheet.to_excel(writer, sheet_name=name, index=False)
    return file.getvalue()


SAVED = {
    "semicolons.csv": GERMAN.encode("cp1252"),
    "thousands.csv": GERMAN.replace("1000", "1.000").encode(),
    "unicode.txt": TABLE.to_csv(index=False, sep="\t", lineterminator="\r\n").encode("utf-16"),
    "remarks.csv": TABLE.assign(remarks="geprüft, gut").to_csv().encode("cp1252"),
    "blank rows.csv": f"Our policy,,,,,\n,,,,,\n{TEXT},,,,,\n".encode(),
    "sorted.CSV": TABLE.iloc[::-1, ::-1].to_csv(index=False).title().encode(),
    "decimals.csv": TEXT.replace(",0,", ",0.000,").encode(),
    "workbook.xlsx": workbook(Policy=TABLE),
    "sheets.xlsx": workbook(Notes=pd.DataFrame({"version": [3]}), Policy=TABLE),
}


@pytest.fixture
def policy(tmp_path):
    def policy(content, name="policy.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read(tmp_path / name)

    return policy


@pytest.mark.parametrize("name", SAVED)
def test_a_table_that_went_through_a_spreadsheet(policy, name):
    found = policy(SAVED[name], name)
    assert found.edges_db == (6.505,)
    assert found.actions[..., [0, 3, 999, 1000]].tolist() == [
        [[-1, 2, 2, 2], [0, 0, 0, 4]],
        [[-1, -1, -1, -1], [0, 0, 0, 0]],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (TEXT.removeprefix(HEADER), "needs a header"),
        (TEXT.replace("wait", "shout"), "line 4: action = 'shout'"),
        (TEXT.replace("packets", "packet"), "did you mean packets"),
        (TEXT.replace("send,2", "send,"), "line 3: .* how many packets"),
        (TEXT.replace("send,2", "send,2,9"), "line 3: .* more cells"),
        (TEXT.replace(",0,wait", ",2,wait"), "region 2 .* needs a row with from_backlog 0"),
        (TEXT.replace(",3,send", ",0,send"), "region 1 .* two rows .* line 2, line 3"),
        (TEXT.replace(",,6.505,0", ",,7,0", 1), "line 2: snr_up_to_db = 7 does not match"),
        (TEXT.replace(",,6.505,3", ",9,6.505,3"), "line 3: no SNR is above 9"),
        (TEXT.replace("6.505", "65052"), "line 2: snr_up_to_db = 65052"),
    ],
)
def test_a_bad_table_is_refused(policy, text, message):
    with pytest.raises(InputError, match=message):
        policy(text)


def test_a_refusal_advises_no_flag_that_only_traces_have(policy):
    with pytest.raises(InputError, match=r"several sheets hold numbers: Old, New$"):
        policy(workbook(Old=TABLE, New=TABLE), "policy.xlsx")


def test_an_edge_that_matches_no_other_is_named_though_the_table_is_whole(policy):
    with pytest.warns(UserWarning, match="line 3: snr_up_to_db = 6 does not match"):
        assert policy(TEXT.replace(",,6.505,3", ",,6,3")).edges_db == (6, 6.505)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[" * 100_000, "nested too deeply"),
        ('{"thresholds": [{"action": ' + "[" * 800 + "]" * 800 + "}]}", "row 1|too deeply"),
        ('{"thresholds": 3}', "not a table of thresholds"),
    ],
    ids=["deep", "deep cell", "no rows"],
)
def test_bad_json_is_refused(policy, text, message):
    with pytest.raises(InputError, match=message):
        policy(text, "policy.json")
