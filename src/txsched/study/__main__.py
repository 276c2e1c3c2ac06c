"""How the workflow runs a script: `python -m txsched.study RECIPE [INPUT…] --output FILE…`."""

import gc

# Imports leave no garbage, and looking for it among them is a third of a short job's time.
gc.disable()
from txsched.study.jobs.task import main  # noqa: E402

main()
