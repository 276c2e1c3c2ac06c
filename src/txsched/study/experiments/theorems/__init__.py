"""One numerical check for each theorem. `analysis.theorem_claims` judges their tables."""
