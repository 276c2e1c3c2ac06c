"""From runs to intervals, comparisons and verdicts."""
