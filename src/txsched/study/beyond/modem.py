"""Our radio model against a measured 5G modem, with nothing fitted to the measurement.

The measurement is Björn Luchterhandt's, from his master's thesis (2025): a Snapdragon X55 module in
a commercial standalone cell. See github.com/bjoluc/5g-handover-optimization at 52a1655, under
thesis/chapters/03-power-model: `03-validation.typ`, and `figures/measurements/pps.typ`.
"""

import numpy as np
import pandas as pd

from txsched.model.streams import stream
from txsched.plots import theme
from txsched.radio import skipping
from txsched.radio.power import make_radio
from txsched.settings.scenario import Scenario
from txsched.study.drawing import finish
from txsched.study.jobs.job import Job

VOLTS = 4.2
# Some of its points: the mean current at so many Poisson packets a second, in each direction.
MEASURED_MA = {1: 115.5, 2: 139.1, 3: 160.1, 5: 183.1, 7: 199.3, 10: 208.7, 15: 216.4}
MEASURED_MA |= {20: 213.8, 30: 218.3, 50: 221.6, 100: 223.1, 199: 224.3}
# What the thesis states of its cell, in place of the preset's guesses. The base station was so near
# that no packet fails here, and the amplifier adds nothing to an uplink slot's measured current.
CELL = {
    "link": {"slot_ms": 0.5, "packet_bits": "250 bytes", "symbol_rate": 90e6},
    "radio": {"error_rate": 0},
}
NEAR_GAIN, PACKETS = 1e6, 40_000
BUSY = 10  # packets a second, from which the timer seldom runs out


def predicted_mw(scenario: Scenario, rate: float) -> float:
    """Sending at once, and sleeping when allowed.

    We have no downlink. Its packets restart the timer too, so they are taken to be sent.
    """
    gaps = stream(0, "arrivals").exponential(1000 / (2 * rate * scenario.link.slot_ms), PACKETS)
    came = gaps.cumsum().astype(np.int64)
    path = skipping.SparsePath(int(came[-1]) + 1, came, np.array([NEAR_GAIN]), np.zeros(1))
    return skipping.run(make_radio(scenario), scenario.link.buffer, skipping.Rule(), path).power


def compared(preset: Scenario) -> pd.DataFrame:
    cell = preset.changed(CELL)
    untimed = cell.changed({"radio": {"tail_ms": 0}})
    table = pd.DataFrame(
        (rate, VOLTS * ma, predicted_mw(cell, rate), predicted_mw(untimed, rate))
        for rate, ma in MEASURED_MA.items()
    ).set_axis(["packets_per_s", "measured_mw", "predicted_mw", "without_tail_mw"], axis=1)
    return table.assign(error_percent=100 * (table["predicted_mw"] / table["measured_mw"] - 1))


def run(job: Job, scenario: Scenario) -> None:
    job.write(table := compared(scenario), digits=4)
    figure, [panel] = theme.subplots(figsize=(7.2, 4.4))
    styles = {
        "measured_mw": theme.Style("Measured (Luchterhandt, 2025)", "black", "o", ""),
        "predicted_mw": theme.Style("Our model", theme.GREEN),
        "without_tail_mw": theme.Style("Without the 100 ms tail", theme.ORANGE, "", "--"),
    }
    for column, style in styles.items():
        panel.plot(table["packets_per_s"], table[column], **style._asdict())
    panel.set(xscale="log", xlabel="Packets a second, in each direction", ylim=(0, None))
    panel.set_ylabel("Mean power drawn (mW)")
    theme.plain_log_ticks(panel.xaxis)
    finish(job, figure, "A 5G modem that sends at once and sleeps when allowed")

    error = table.set_index("packets_per_s")["error_percent"]
    busy, side = error.loc[BUSY:].abs(), "less" if error.loc[BUSY:].mean() < 0 else "more"
    job.explain(
        "With the settings that Luchterhandt's thesis states for a Snapdragon X55 modem, and "
        f"nothing fitted, our radio model draws {busy.min():.0f} to {busy.max():.0f}% "
        f"{side} than he measured from {BUSY} packets a second up, and differs by "
        f"{abs(error.iloc[0]):.0f}% at {error.index[0]} a second.",
        "It leaves out the reference signals that the modem handles while it is awake, and the "
        "20 ms in every 320 for which it wakes to listen, which count most when traffic is light.",
    )
