"""Earth models and sources from data."""
