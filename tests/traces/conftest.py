import pytest

from txsched.traces import TraceOptions, read_channel, read_traffic, summarise


@pytest.fixture
def write(tmp_path):
    """Writes lines of text, or bytes, to a file and returns its path."""

    def write(content, encoding="utf-8", newline="\n", name="trace.txt"):
        if not isinstance(content, bytes):
            content = "".join(f"{line}{newline}" for line in content).encode(encoding)
        path = tmp_path / name
        path.write_bytes(content)
        return path

    return write


@pytest.fixture
def summary(write):
    """The summary of a file, given as its path, its lines or its bytes."""

    def summary(file, **options):
        path = write(file) if isinstance(file, list | bytes) else file
        return summarise(path, TraceOptions(**options), slot_ms=10, packet_bits=5000)

    return summary


@pytest.fixture
def channel(write):
    return lambda lines, **options: read_channel(write(lines), TraceOptions(**options), slot_ms=10)


@pytest.fixture
def traffic(write):
    """In packets of 100 bytes."""

    def traffic(lines, **options):
        return read_traffic(write(lines), TraceOptions(**options), slot_ms=10, packet_bits=800)

    return traffic
