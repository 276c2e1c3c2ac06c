"""Run a command in the project's own environment, installing it first if need be.

    python3 run.py snakemake --cores 8
    python3 run.py pytest

The environment is `.venv`, built from the lock in `envs/`. Only the standard library is used here.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
LOCK = ROOT / "envs" / "requirements.txt"
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def install() -> None:
    """Build the environment unless it was built from this lock, in this place."""
    recipe = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / "installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {LOCK.relative_to(ROOT)} into .venv; this happens once.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    pip = [str(PROGRAMS / "python"), "-m", "pip", "install", "--quiet", "--no-deps"]
    subprocess.run([*pip, "--require-hashes", "--requirement", str(LOCK)], check=True)
    subprocess.run([*pip, "--no-build-isolation", "--editable", str(ROOT)], check=True)
    stamp.write_text(wanted)


def main(command: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file must start under any Python)
        sys.exit(f"txsched needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    if not command:
        sys.exit(__doc__)
    try:
        install()
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the message above says why.")
    except KeyboardInterrupt:
        sys.exit("The installation was interrupted; the next run starts it again.")
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    program = shutil.which(command[0])
    if program is None:
        sys.exit(f"No such command: {command[0]}")
    # Ctrl-C is the command's to handle: Snakemake must be left time to unlock its folder.
    if os.name == "posix":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and would pass that on
        os.execv(program, [program, *command[1:]])
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([program, *command[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
