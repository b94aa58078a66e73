"""The mechanism, moment and depth of a source from its records."""
