import pytest

from txsched.traces import TraceOptions, summarise


@pytest.fixture
def write(tmp_path):
    """Writes lines of text, or bytes, to a file and returns its path."""

    def write(content, encoding="utf-8", newline="\n"):
        if not isinstance(content, bytes):
            content = "".join(f"{line}{newline}" for line in content).encode(encoding)
        path = tmp_path / "trace.txt"
        path.write_bytes(content)
        return path

    return write


@pytest.fixture
def summary(write):
    """The summary of a file, given as its path or as its lines."""

    def summary(file, **options):
        path = write(file) if isinstance(file, list | bytes) else file
        return summarise(path, TraceOptions(**options), slot_ms=10, packet_bits=5000)

    return summary
