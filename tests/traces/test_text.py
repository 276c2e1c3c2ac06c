"""One small trace, written in the many ways that people write it."""

from datetime import datetime, timedelta

import pandas as pd
import pytest

from txsched.errors import InputError

VALUES = [i % 10 + 0.5 for i in range(40)]
FIGURES = pytest.approx((40, 40, 5.0, 9.75))


def rows(template):
    return [template.format(i=i, t=i / 4, v=v) for i, v in enumerate(VALUES)]


def commas(lines):
    return [line.replace(".", ",") for line in lines]


def figures(summary):
    return summary.rows, summary.valid, summary.mean, summary.duration_s


PLAIN = ["time_s,snr_db", *rows("{t},{v}")]
LAYOUTS = {
    "commas": PLAIN,
    "padded": ["time_s , snr_db", *rows(" {t} , {v} ")],
    "semicolons": ["Zeit (s);SNR (dB)", *commas(rows("{t};{v}"))],
    "tabs": ["time_s\tlabel\tsnr_db", *rows("{t}\tRun 3\t{v}")],
    "tabs, decimal commas": ["time_s\tsnr_db", *commas(rows("{t}\t{v}"))],
    "spaces": ["time(s) sinr(db)", *rows("  {t}   {v} ")],
    "spaces, decimal commas": ["time [s] snr [dB]", *commas(rows("{t} {v}"))],
    "quoted decimal commas": ['"time_s","snr_db"', *commas(rows('"{t}","{v}"'))],
    "separators in text": ["time_s,note,snr_db", *rows('{t},"a;b|c, 12:30",{v}')],
    "line breaks in cells": ['time_s,note,"snr\n(dB)"', *rows('{t},"a\nb",{v}')],
    "address with a port": ["time_s,peer,snr_db", *rows("{t},10.0.0.1:8080,{v}")],
    "titles": ["Drive test, 5 March, run 3", "Frequency,3500", "", *PLAIN],
    "title with a stamp": ["Logged 2024-03-05 10:00:00,", *PLAIN],
    "comments": ["# a log", *PLAIN[:9], "% paused", "// resumed", *PLAIN[9:]],
    "header after #": ["My log", "# time_s snr_db", *rows("{t} {v}")],
    "header after %": ["% n | time (s) | snr (dB)", "% n counts rows", *rows("{i} {t} {v}")],
    "row of units": ["time,snr", "s,dB", *PLAIN[1:]],
    "row of dashes for units": ["time_s,site,snr_db", ",,-", *rows("{t},roof,{v}")],
    "row of formats for units": ["time_s,site,snr", "0.00 s,text,dB", *rows("{t},roof,{v}")],
    "list with spaces": ["time_s,snr_db,csi", *rows("{t},{v},[8 -5 {i} 6 1 2 3]")],
    "list with commas": ["time_s,csi,snr_db", *rows("{t},[8, -5, {i}],{v}")],
    "nested list": ["time_s,csi,snr_db", *rows("{t},[[8, -5], [1, {i}]],{v}")],
    "list without brackets": ["time_s,snr_db,csi", *rows("{t},{v},8 -5 {i} 6 1 2 3 4 5")],
    "bracketed stamps": ["node time_s snr_db", *rows("[7] {t} {v}")],
    "repeated header": [*PLAIN[:20], PLAIN[0], *PLAIN[20:]],
    "empty rows": ["", *PLAIN[:9], "", ",", *PLAIN[9:], ""],
    "unnamed columns": [",time_s,,snr_db", *rows("{i},{t},,{v},")],
}


@pytest.mark.parametrize("lines", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_need_no_options(summary, lines):
    result = summary(lines)
    assert figures(result) == FIGURES
    assert (result.unit, result.problems) == ("db", [])


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(write, summary, encoding, newline):
    path = write(["time_s,Güte (dB)", *PLAIN[1:]], encoding, newline)
    assert figures(summary(path, value="Güte (dB)", time="time_s")) == FIGURES


def test_columns_by_number_without_a_header(summary):
    lines = rows("{i}\tP\t{v}\t{t}")
    assert figures(summary(lines, value="3", time=4, time_unit="s")) == FIGURES
    with pytest.raises(InputError, match="column 1, 3, 4; add --value"):
        summary(lines)


def test_a_comment_is_a_header_if_it_has_the_names_asked_for(summary):
    lines = ["# when quality", *rows("{t} {v}")]
    assert figures(summary(lines, value="quality", time="when", time_unit="s")) == FIGURES


@pytest.mark.parametrize(
    "lines",
    [
        rows("{v}"),
        ["Logged 2024-03-05 10:00:00", *rows("{v}")],
        ["snr", *commas(rows("{v}"))],
        [",".join(rows("{v}"))],
        [" ".join(rows("{v}"))],
        [";".join(commas(rows("{v}")))],
    ],
)
def test_a_bare_column_or_row(summary, lines):
    assert figures(summary(lines)) == (40, 40, pytest.approx(5), None)


def test_one_number_or_two_is_asked(summary):
    lines = commas(rows("{v}"))
    with pytest.raises(InputError, match="--decimal comma"):
        summary(lines)
    assert summary(lines, decimal="comma").mean == pytest.approx(5)
    assert summary([f"{i},7" for i in range(40)], value=2).mean == pytest.approx(7)


def test_decimals_or_thousands_is_asked(summary):
    lines = ["n;bytes", "1;1.250", "2;1.750"]
    with pytest.raises(InputError, match="decimals or thousands"):
        summary(lines)
    assert summary(lines, decimal="comma").mean == 1500


@pytest.mark.parametrize("mark", ["-", "n/a", "", "NaN", "#N/A", "lost", "-999.0"])
def test_missing_values(summary, mark):
    lines = [PLAIN[0], f"0,{mark}", *PLAIN[1:]]
    assert figures(summary(lines, missing=("lost", "-999"))) == pytest.approx((41, 40, 5, 9.75))


def test_one_link_of_several(summary):
    lines = ["time_s,ue,snr_db", *rows("{t},7,{v}"), *rows("{t},8,30")]
    assert figures(summary(lines, where="ue=7")) == FIGURES
    with pytest.raises(InputError, match=r"line 42: time runs backwards.*--where"):
        summary(lines)
    with pytest.raises(InputError, match="first values are '7', '8'"):
        summary(lines, where="ue=9")


def test_workbook(tmp_path, summary):
    path = tmp_path / "trace.xlsx"
    stamps = [datetime(2024, 3, 5) + timedelta(seconds=i / 4) for i in range(40)]
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"snr_db": [1, 2]}).to_excel(book, sheet_name="trial")
        table = pd.DataFrame({"time": stamps, "snr_db": VALUES})
        table.to_excel(book, sheet_name="run", startrow=2, startcol=1, index=False)
    assert figures(summary(path, sheet="run")) == FIGURES
    with pytest.raises(InputError, match="trial, run; add --sheet"):
        summary(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (PLAIN[:1], "no rows of numbers"),
        (b"PK\x03\x04damaged", "xlsx"),
        (bytes(range(256)) * 8, "a format that is not read"),
        ([*PLAIN[:5], "", "# note", "1,oops", *PLAIN[5:]], "line 8: 'oops'.*--missing"),
        ([*PLAIN[:5], "1,inf", *PLAIN[5:]], "line 6: 'inf'"),
        ([*PLAIN[:5], "1,2,5", *PLAIN[5:]], "line 6: this has more cells"),
        ([*PLAIN[:5], '1,"2', *PLAIN[5:]], "line 6: a quote opens"),
        (["time_s,snr_db", "0,-", "1,-"], "no row has a value"),
    ],
)
def test_unreadable_files_name_the_cause(summary, content, message):
    with pytest.raises(InputError, match=message):
        summary(content)


def test_lines_keep_count_across_chunks(summary, monkeypatch):
    monkeypatch.setattr("txsched.traces.text.chunks.BLOCK", 50)
    for layout in ("comments", "line breaks in cells"):
        assert figures(summary(LAYOUTS[layout])) == FIGURES
    with pytest.raises(InputError, match="line 45: 'oops'"):
        summary([*LAYOUTS["comments"], "10,oops"])


def test_row_limit(summary, monkeypatch):
    monkeypatch.setattr("txsched.traces.limits.MAX_ROWS", 39)
    with pytest.raises(InputError, match="more than 39 rows"):
        summary(PLAIN)


@pytest.mark.parametrize("stray", ["\t \t", "\t\t"])
@pytest.mark.parametrize("every", [1, 2])
def test_a_blank_cell_that_the_header_lacks(summary, stray, every):
    rows = [f"{'UL' if n % every else 'DL'}\t{n / 100}\t{n % 7}" for n in range(200)]
    lines = [row + (stray if row.startswith("DL") else "\t") + "0" for row in rows]
    result = summary(["\ttime_s\tSINR(dB)\tcorrupt", *lines], where="1=DL")
    values = [n % 7 for n in range(0, 200, every)]
    assert (result.rows, result.mean) == (len(values), pytest.approx(sum(values) / len(values)))
