"""Turns dates and times of day into seconds."""

import re
import warnings
from collections.abc import Iterable

import numpy as np
import pandas as pd

from txsched.traces.cells import COMPACT_STAMP, STAMP, STOPWATCH, Floats
from txsched.traces.source import Source

DAY = 86400.0
EPOCH = pd.Timestamp(0, unit="s", tz="UTC")


def parse_stamps(cells: pd.Series) -> Floats:
    """Two rows of seconds, read day first and month first; NaN where a cell is no stamp."""
    iso = pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce")
    seconds = np.tile(_since_epoch(iso), (2, 1))
    if (rest := np.isnan(seconds[0])).any():
        codes, spellings = pd.factorize(cells[rest])
        seconds[:, rest] = _parse_other_spellings(spellings.tolist())[:, codes]
    return seconds


def choose_date_order(source: Source, readings: Floats) -> Floats:
    """The reading to use. The order matters only to a trace that passes midnight."""
    day_first, month_first = readings
    if source.options.date_order:
        return day_first if source.options.date_order == "dmy" else month_first
    stamped = readings[:, ~np.isnan(day_first)]
    if not stamped.size or np.ptp(stamped[0] - stamped[1]) < 1:
        return day_first
    forwards = [bool((np.diff(reading) > -1).all()) for reading in stamped]
    if all(forwards):
        raise source.error(
            f"the dates may have the day or the month first; add {source.ask('date_order')}"
        )
    source.note("dates", f"{'month' if forwards[1] else 'day'} first, or time would run backwards")
    return month_first if forwards[1] else day_first


def pass_midnight(seconds: Floats) -> Floats:
    """Times of day without a date start again at midnight."""
    stamped = ~np.isnan(seconds)
    if stamped.any() and 0 <= seconds[stamped].min() <= seconds[stamped].max() < DAY:
        seconds[stamped] += DAY * np.cumsum(np.diff(seconds[stamped], prepend=0) < -0.9 * DAY)
    return seconds


def _parse_other_spellings(stamps: Iterable[str]) -> Floats:
    """Cuts each stamp in two, because few dates occur and each can be parsed on its own."""
    dates, clock = zip(*map(_date_and_clock, stamps), strict=True)
    codes, spellings = pd.factorize(np.array(dates, dtype=object))
    midnights = [[_midnight(date, day_first) for date in spellings] for day_first in (True, False)]
    return np.array(midnights)[:, codes] + np.array(clock)


def _date_and_clock(stamp: str) -> tuple[str, float]:
    """The date as written, and the seconds since its midnight in UTC."""
    stamp = stamp.strip()
    if compact := COMPACT_STAMP.match(stamp):
        stamp = "{} {}:{}:{}".format(*compact.groups())
    elif STOPWATCH.match(stamp):
        stamp = f"0:{stamp}"
    if not (match := STAMP.match(stamp)):
        return "", np.nan
    date, hour, minute, second, half, zone_hour, zone_minute, year = match.groups("")
    if not date and not second:  # 12:34 may be hours and minutes or minutes and seconds
        return "", np.nan
    hours = int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour)
    minutes = 60 * hours + int(minute)
    if zone_hour:
        minutes -= 60 * int(zone_hour) + int(zone_hour[0] + (zone_minute or "0"))
    return date + year, 60 * minutes + float(second.replace(",", ".").replace(":", ".") or 0)


def _midnight(date: str, day_first: bool) -> float:
    if not date:
        return 0.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks when a date allows only the other order
        year_first = re.match(r"\d{4}", date)
        day = pd.to_datetime(date, dayfirst=day_first and not year_first, errors="coerce", utc=True)
    return np.nan if pd.isna(day) else day.timestamp()


def _since_epoch(stamps: pd.Series) -> Floats:
    return (stamps - EPOCH).dt.total_seconds().to_numpy(dtype=np.float64)
