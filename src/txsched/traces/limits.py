"""How short and how long a trace may be."""

MAX_ROWS = 20_000_000
MAX_SLOTS = 10_000_000
MIN_SLOTS = 100
MIN_SAMPLES = 20
