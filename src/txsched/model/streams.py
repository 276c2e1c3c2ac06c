"""Random streams, named by what they are for."""

import zlib

import numpy as np

# Figures count their seeds from 0. Pilot runs and tuning start here, so the two never meet.
FIRST_PILOT_SEED = 1_000_000
FIRST_TUNING_SEED = FIRST_PILOT_SEED + 100


def stream(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])
