import subprocess
import sys

import pytest

REPORT_IMPORTS = """
import atexit, sys
atexit.register(lambda: print(*{"numba", "pandas", "matplotlib", "scipy"} & set(sys.modules)))
from txsched.cli import main
main()
"""


def run(*arguments):
    command = [sys.executable, "-c", REPORT_IMPORTS, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["inspect", "absent.csv"],
        ["inspect", __file__, "--period-ms", "0"],
        ["inspect", __file__, "--slot-ms", "nan"],
    ],
)
def test_a_bad_argument_is_refused_before_any_slow_import(arguments):
    result = run(*arguments)
    assert (result.returncode, result.stdout.split()) == (2, [])
