"""Complete seismograms by propagator matrices (Brown, 1988)."""
