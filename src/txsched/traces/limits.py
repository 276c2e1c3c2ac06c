"""How short and how long a trace may be."""

from txsched.traces.source import Source

MAX_ROWS = 20_000_000
MAX_SLOTS = 10_000_000
MIN_SLOTS = 100
MIN_SAMPLES = 20

# A compressed file may expand to this many times its size, but always to the first number of
# bytes and never beyond the second.
EXPANSION = 100
UNPACKED_BYTES = (128_000_000, 1_000_000_000)


def check_row_count(source: Source, rows: int) -> None:
    if rows > MAX_ROWS:
        raise source.error(f"more than {MAX_ROWS:,} rows, which is the limit; use a part of it")


def check_unpacked_size(source: Source, size: int) -> None:
    least, most = UNPACKED_BYTES
    limit = min(max(EXPANSION * source.path.stat().st_size, least), most)
    if size > limit:
        raise source.error(
            f"it expands past the limit of {MAX_ROWS:,} rows or, for a compressed file of this "
            f"size, {limit / 1e6:,.0f} MB; use a part of it"
        )
