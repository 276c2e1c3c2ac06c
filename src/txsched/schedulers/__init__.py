"""One file for each method, behind the interface in `interface`."""
