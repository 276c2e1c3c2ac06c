"""The slot loop, and sweeps of it over prices and seeds."""
