"""From any engine's Green's functions to seismograms."""
