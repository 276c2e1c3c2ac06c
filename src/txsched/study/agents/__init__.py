"""Learning agents, really trained on the suite. They need Stable-Baselines3, which we do not."""
