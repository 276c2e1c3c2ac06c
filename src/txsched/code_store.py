"""Keeps a kernel's machine code on disk, in a way that survives shared and failing file systems.

Each signature has one file, which is written in one step and carries its checksum. So there is no
index for two processes to corrupt, and a damaged file is simply compiled again.
"""

import hashlib
import logging
import pickle
import sys
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.serialize import dumps

from txsched.files import atomic

CHECKSUM_BYTES = hashlib.sha256().digest_size


class CodeStore:
    """Stands in for numba's `IndexDataCacheFile`."""

    def __init__(self, prefix: Path, version: Any) -> None:
        self._prefix, self._version = prefix, version
        self.locks = ExitStack()  # for the caller to close when a compilation ends

    def load(self, key: Any) -> Any:
        """The code, or None if this process is to compile it."""
        if (code := self._read(key)) is None:
            self._wait_for_turn(key)
            code = self._read(key)
        if code is None:
            _announce()
        return code

    def save(self, key: Any, code: Any) -> None:
        content = dumps((self._version, key, code))
        with suppress(OSError), atomic(self._file(key, "code")) as scratch:  # as on a full disk
            scratch.write_bytes(hashlib.sha256(content).digest() + content)

    def _read(self, key: Any) -> Any:
        try:
            stored = self._file(key, "code").read_bytes()
            checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
            if hashlib.sha256(content).digest() != checksum:
                return None
            version, stored_key, code = pickle.loads(content)
        except (OSError, ImportError, AttributeError):  # or it names a class that has gone
            return None
        return code if (version, stored_key) == (self._version, key) else None

    def _wait_for_turn(self, key: Any) -> None:
        """Saves jobs that start together from all compiling the same. Nothing else needs a lock,
        so where there are none, as on some NFS and Lustre mounts, the work is done twice.
        """
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                lock = self.locks.enter_context(self._file(key, "lock").open("a"))
                fcntl.flock(lock, fcntl.LOCK_EX)

    def _file(self, key: Any, suffix: str) -> Path:
        digest = hashlib.sha256(repr((self._version, key)).encode()).hexdigest()[:16]
        return Path(f"{self._prefix}.{digest}.{suffix}")


@cache
def _announce() -> None:
    logging.getLogger("txsched").warning("txsched is compiling code that it has not used before.")
