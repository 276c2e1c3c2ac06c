"""The first Theorem 6: its runs, with an update every T slots, are read as Theorem 5's are."""

from txsched.experiments.job import main
from txsched.experiments.theorems.theorem5 import run

if __name__ == "__main__":
    main(run)
