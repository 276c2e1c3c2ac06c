"""The fixed suite of tasks, and scores on it against the exact optimum."""
