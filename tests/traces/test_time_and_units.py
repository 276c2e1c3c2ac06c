from datetime import datetime, timedelta

import pytest

from txsched.errors import InputError
from txsched.traces.names import time_unit, value_unit


def table(stamps, name="time"):
    return [f"{name},link,snr_db", *(f"{stamp},A,{i % 7}" for i, stamp in enumerate(stamps))]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%f+01:00",
        "%Y-%m-%d %H:%M:%S:250",
        "%Y.%m.%d_%H.%M.%S",
        "%Y-%m-%d_%H-%M-%S",
        "%Y%m%d%H%M%S",
        "%Y%m%d_%H%M%S",
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%a %b %d %H:%M:%S %Y",
        '"%b %d, %Y %H:%M:%S.%f CET"',
        "%H:%M:%S",
    ],
)
def test_stamps_pass_midnight(summary, spelling):
    start = datetime(2024, 3, 25, 23, 59, 45)
    stamps = [(start + timedelta(seconds=i)).strftime(spelling) for i in range(31)]
    assert summary(table(stamps)).duration_s == 30


def test_minutes_and_seconds(summary):
    assert summary(table(["01:59.5", "02:00.0", "02:01.5"])).duration_s == 2


@pytest.mark.parametrize("separator", [",", " "])
def test_date_and_time_in_two_columns(summary, separator):
    lines = ["date,time,snr_db", "2024-03-05,23:59:59,1", "2024-03-07,00:00:01,2"]
    assert summary([line.replace(",", separator) for line in lines]).duration_s == 86402


def test_day_or_month_first_is_asked_when_it_matters(summary):
    lines = table(["01/02/2024 23:59:59", "02/02/2024 00:00:01"])
    with pytest.raises(InputError, match="--date-order"):
        summary(lines)
    assert summary(lines, date_order="dmy").duration_s == 2


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
def test_unix_time(summary, per_second):
    assert summary(table((1_700_000_000 + i) * per_second for i in range(31))).duration_s == 30


def test_seconds_or_milliseconds_is_asked(summary):
    lines = table(range(0, 310, 10))
    result = summary(lines)
    assert result.duration_s is None
    assert "--time-unit ms" in result.problems[0]
    assert summary(lines, time_unit="ms").duration_s == 0.3


def test_inferred_seconds_are_announced(summary):
    result = summary(table(i / 100 for i in range(31)))
    assert result.duration_s == 0.3
    assert "in s (inferred" in dict(result.description)["time"]


def test_two_time_columns_are_listed(summary):
    result = summary(["sent_time(ms) got_time(ms) snr(db)", "0 5 1", "10 15 2"])
    assert "1 'sent_time(ms)', 2 'got_time(ms)'; add --time" in result.problems[0]


@pytest.mark.parametrize(("day", "whose"), [(739316.5, "MATLAB"), (2460375.5, "Julian")])
def test_numbers_of_days_are_not_taken_for_seconds(summary, day, whose):
    lines = table(day + minute / 1440 for minute in range(3000))
    assert whose in summary(lines).problems[0]
    assert summary(lines, time_unit="days").duration_s == 179_940


@pytest.mark.parametrize("late", [1e-6, 2e-3])
def test_a_stamp_may_be_out_of_order_by_a_hair(traffic, late):
    rows = [(n / 50, 100 + 700 * n % 900) for n in range(200)]
    rows[101] = (rows[100][0] - late, 300)
    found, ordered = (
        traffic(["time_s,bytes", *(f"{t},{size}" for t, size in r)]) for r in (rows, sorted(rows))
    )
    assert found.arrivals.tolist() == ordered.arrivals.tolist()
    assert "1 row" in dict(found.description)["order"]


def test_fixed_period(summary):
    assert summary([1, 2, 3], period_ms=250).duration_s == 0.5


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        ([0, 1, 1, 0.5], "line 5: time runs backwards"),
        ([0, 1, "soon"], "line 4: 'soon' is not a time"),
        ([0, 1, 1e300], "line 4: .* implausible time"),
    ],
)
def test_bad_stamps(summary, stamps, message):
    with pytest.raises(InputError, match=message):
        summary(table(stamps, "time_s"))


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("time_s", "s"),
        ("pubTime(ms)", "ms"),
        ("time (mSec)", "ms"),
        ("t [µs]", "us"),
        ("time", None),
        ("time (10 ms)", None),
        ("timeMilliSeconds", None),
    ],
)
def test_time_unit_from_a_name(name, unit):
    assert time_unit(name) == unit


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("5G sinr(db)", "db"),
        ("snr_linear", "linear"),
        ("rsrp(db)", "dbm"),
        ("noise_dBm", "noise-dbm"),
        ("size (Bytes)", "bytes"),
        ("Length", "bytes"),
        ("snr", None),
        ("path loss (dB)", None),
        ("size (kBytes)", "kbytes"),
        ("size_kb", None),
        ("k packets", None),
        ("wideband_cqi", "cqi"),
    ],
)
def test_value_unit_from_a_name(name, unit):
    assert value_unit(name) == unit


def test_time_zones(summary):
    stamps = ["25 Mar 2024 12:00:00 +0000", "25 Mar 2024 08:30:05 -0330"]
    assert summary(table(stamps)).duration_s == 5
