"""Writes the two synthetic traces beside this file. Nothing in them was measured."""

from pathlib import Path

import numpy as np
from scipy.signal import lfilter

SECONDS = 60
NOTICE = "# Synthetic, not measured: written by make_traces.py"


def write(name: str, header: str, columns: list[np.ndarray], formats: str) -> None:
    table, path = np.column_stack(columns), Path(__file__).with_name(name)
    np.savetxt(path, table, formats, header=f"{NOTICE}\n{header}", comments="")


rng = np.random.default_rng(0)

# An SNR that wanders about 10 dB, sampled every 40 ms.
times = np.arange(0, SECONDS, 0.04)
snr = 10 + lfilter([3], [1, -0.8], rng.standard_normal(len(times)))
write("synthetic_channel.csv", "time_s,snr_db", [times, snr], "%.2f,%.1f")

# Video at 25 frames a second, every twelfth of which is larger.
sizes = rng.gamma(8, 500, len(times)) * np.where(np.arange(len(times)) % 12, 1, 2)
write("synthetic_traffic.csv", "time_s,bytes", [times, sizes], "%.2f,%.0f")
