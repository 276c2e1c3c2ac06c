"""When a run counts as having delivered its data."""

# A point that loses more than this buys its energy with data, and is not compared at equal delay.
MAX_LOSS = 1e-3
# Packets left at the end were never paid for. The hindsight bound, above all, plans on that.
MAX_UNSENT = 0.02
HALVED = ("delay", "energy", "loss")  # the figures that a sweep gives for its second half too
