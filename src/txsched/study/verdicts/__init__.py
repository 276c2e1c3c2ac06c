"""How measurements become verdicts, and whether those survive other readings of the paper."""
