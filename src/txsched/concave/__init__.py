"""Concave functions of the backlog: maximising over them, and approximating them."""
