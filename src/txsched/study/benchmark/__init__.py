"""Speed, side by side: against general MDP solvers, and against plain NumPy."""
