"""How the workflow calls a script."""

import gc
import sys
from importlib import import_module

# Imports leave no garbage, and looking for it among them is a third of a short job's time.
gc.disable()
from txsched.study.experiments.job import main  # noqa: E402

script = import_module(f"txsched.study.experiments.{sys.argv[1]}")
gc.freeze()
gc.enable()
main(script.run, sys.argv[2:])
