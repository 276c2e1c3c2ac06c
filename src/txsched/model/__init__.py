"""The link, its channel and its traffic (Section II)."""
