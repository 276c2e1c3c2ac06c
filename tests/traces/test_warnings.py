"""Each warning, on a file that deserves it and on sound files that do not."""

import numpy as np
import pytest
from scipy.signal import lfilter

from txsched.errors import InputError


def fading(seed=0, count=400, memory=0.9):
    """Rayleigh fading as a linear SNR with a mean of 10."""
    noise = np.random.default_rng(seed).normal(size=(2, count))
    return 5 * (1 - memory**2) * (lfilter([1], [1, -memory], noise) ** 2).sum(axis=0)


def decibels(*arguments):
    return np.round(10 * np.log10(fading(*arguments)), 1)


def table(header, *columns, step=0.01):
    rows = enumerate(zip(*columns, strict=True))
    return [f"time_s,{header}", *(",".join(map(str, [round(i * step, 3), *r])) for i, r in rows)]


@pytest.mark.parametrize("seed", range(4))
def test_sound_files_get_no_warning(summary, seed):
    snr = decibels(seed, 400, 0.9 * (seed % 2))
    sizes = np.random.default_rng(seed).integers(60, 1500, 400)
    for lines, options in [
        (table("snr_db,mcs,lock", snr, snr // 5, np.arange(400) // 100), {}),
        (table("snr", fading(seed)), {"unit": "linear"}),
        (table("rsrp_dbm", np.round(snr - 100)), {"reference_dbm": -110}),
        (table("type,bytes", np.where(sizes > 900, "I", "P"), sizes), {}),
    ]:
        assert summary(lines, **options).warnings == []


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (table("snr_db", decibels(), step=1), "a sample every 1,000 ms"),
        (table("snr_db", decibels(0, 400, 0), step=0.04), "a sample every 40 ms"),
        (table("snr_db", np.repeat(decibels(0, 10), 100)), "changes only every 1 s"),
    ],
)
def test_a_coarse_log(channel, lines, cause):
    [warning] = channel(lines).warnings
    assert "too coarse to hold the fading" in warning
    assert cause in warning


TWO = np.ravel([decibels(1, 200), decibels(2, 200) + 15], order="F")
WHO = np.random.default_rng(0).integers(0, 2, 200)
MIXED = {
    "named": table("rnti,snr_db", [70] * 200 + [71] * 200, decibels()),
    "named, and late": table("rnti,snr_db", [70] * 2500 + [71] * 100, decibels(0, 2600)),
    "same stamps": [
        "time_s,x,snr_db",
        *(f"{i // 2 / 100},{70 + i % 2},{i % 7}" for i in range(400)),
    ],
    "in turns": table("x,snr_db", [70, 71] * 200, decibels()),
    "at random": table("x,snr_db", 70 + WHO, TWO[2 * np.arange(200) + WHO]),
}


@pytest.mark.parametrize("lines", MIXED.values(), ids=MIXED)
def test_mixed_links(summary, lines):
    [warning] = summary(lines).warnings
    assert "(70, 71) are read together; to pick one link, add --where 2=70" in warning
    assert not any("links" in text for text in summary(lines, where="2=70").warnings)


def test_mixed_links_without_a_label(summary):
    assert "mix 2 links" in summary(table("snr_db", TWO)).warnings[0]


def test_two_zeros_among_powers_are_named(summary):
    powers = np.random.default_rng(0).multinomial(28_356, np.full(298, 1 / 298))
    lines = table("rsrp_dbm", np.insert(-powers, 50, [0, 0]))
    [warning] = summary(lines, reference_dbm=-110).warnings
    assert "2 values of exactly 0 (line 52, 53)" in warning
    assert "-95.154362; if so, add --missing 0" in warning
    assert summary(lines, missing=("0",)).mean == pytest.approx(-95.154362)


@pytest.mark.parametrize(
    ("name", "values", "marker"),
    [
        ("snr_db", [0, 25, 30] * 60, 0),
        ("snr_db", [*decibels(), 99], 99),
        ("snr_db", [*decibels(), -99.9, -99.9], -99.9),
        ("bytes", [*(100 * fading()).astype(int), 65535], 65535),
    ],
)
def test_markers(summary, name, values, marker):
    [warning] = summary(table(name, values)).warnings
    assert f"--missing {marker}" in warning


SIZES = np.minimum(np.random.default_rng(0).integers(60, 2500, 200), 1500)


@pytest.mark.parametrize(
    ("name", "values", "unit", "words"),
    [
        ("sinr", fading(), "db", "look linear"),
        ("snr_db", fading(), None, "look linear"),
        ("sinr", decibels() + 25, "linear", "look like dB"),
        ("x", decibels() - 100, "db", "looks like a power in dBm"),
        ("x", decibels(), "dbm", "like an SNR in dB"),
        ("size", SIZES, "bits", "look like bytes"),
        ("size", 8 * SIZES, "bytes", "look like bits"),
        ("size_bits", SIZES // 2, "bytes", "says bits"),
    ],
)
def test_the_other_unit(summary, name, values, unit, words):
    [warning] = summary(table(name, values), unit=unit).warnings
    assert words in warning


def test_sums_of_a_second_are_not_silently_bursts(traffic):
    assert "--traffic-value-is binned" in traffic(table("bytes", SIZES, step=1)).warnings[0]


def test_a_closing_total_is_not_silently_counted_again(summary):
    lines = table("bytes", [*SIZES, SIZES.sum()])
    [warning] = summary(lines).warnings
    assert f"counts twice; add --missing {SIZES.sum()}" in warning
    assert summary(lines, missing=(SIZES.sum(),)).mean == SIZES.mean()


def test_values_without_a_time(summary):
    lines = [
        "time_s,snr_db",
        *(f"{i / 100 if i % 2 else ''},{v}" for i, v in enumerate(decibels())),
    ]
    assert "200 values without a time" in summary(lines).warnings[0]


def test_all_problems_are_named_at_once(summary, channel):
    lines = table("snr_db", [350, *decibels(0, 150), "oops", -999])
    lines[100:102] = [lines[101], lines[100], "1,2,3"]
    for read in (summary, channel):
        with pytest.raises(InputError) as refusal:
            read(lines)
        for problem in ("350 dB", "-999", "backwards", "'oops'", "more cells"):
            assert problem in str(refusal.value)


def test_all_questions_are_asked_at_once(channel):
    with pytest.raises(InputError, match=r"(?s)time-unit.*channel-unit.*too short"):
        channel(["time,snr", *(f"{10 * i},{i % 3}" for i in range(10))])
