"""The cache of compiled kernels, on file systems that fail."""

import errno
import subprocess
import sys

import pytest

from txsched import code_store, jit

fcntl = pytest.importorskip("fcntl")

MODULE = """
from txsched.jit import kernel

@kernel
def double(x):
    return 2 * x
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives the kernel as a new process would have it, with its cache in `tmp_path`."""
    (tmp_path / "doubling.py").write_text(MODULE)
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path)
    monkeypatch.syspath_prepend(tmp_path)

    def fresh():
        code_store._announce.cache_clear()
        sys.modules.pop("doubling", None)
        return __import__("doubling").double

    yield fresh
    sys.modules.pop("doubling", None)


def was_cached(kernel):
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-500], lambda data: data[:900] + bytes(50) + data[950:]],
    ids=["emptied", "cut", "overwritten"],
)
def test_a_damaged_file_is_rebuilt(fresh, tmp_path, damage):
    assert not was_cached(fresh())
    [file] = tmp_path.rglob("*.code")
    file.write_bytes(damage(file.read_bytes()))
    assert not was_cached(fresh())
    assert was_cached(fresh())


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_the_cache_works_without_locks(fresh, monkeypatch, code):
    refused = []

    def flock(*_):
        refused.append(code)
        raise OSError(code, "no locks here")

    monkeypatch.setattr(fcntl, "flock", flock)
    assert not was_cached(fresh())
    assert was_cached(fresh())
    assert refused == [code]  # a warm cache asks for no lock


def test_a_first_use_says_once_that_it_is_compiling(fresh, caplog):
    for _ in range(2):
        double = fresh()
        assert (double(1), double(1.5)) == (2, 3)
    assert caplog.text.count("is compiling") == 1


def test_a_full_disk_costs_only_the_cache(fresh, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    assert not was_cached(fresh())
    assert not was_cached(fresh())


def test_the_lock_is_released_when_compiling_fails(fresh, tmp_path):
    with pytest.raises(Exception, match="No implementation"):
        fresh()(None)
    [lock] = tmp_path.rglob("*.lock")
    with lock.open() as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@pytest.mark.slow
def test_a_second_process_finds_the_code_and_says_nothing(tmp_path, monkeypatch):
    script = tmp_path / "doubling.py"
    script.write_text(MODULE + "print(double(1), double(1.5))")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    first, second = (
        subprocess.run([sys.executable, script], capture_output=True, text=True) for _ in range(2)
    )
    assert first.stdout == second.stdout == "2 3.0\n"
    assert (first.stderr.count("is compiling"), second.stderr) == (1, "")
