"""Ways to search a `Problem`. Each is a function of the problem that returns an `Outcome`."""
