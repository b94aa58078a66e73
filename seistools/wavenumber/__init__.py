"""Complete wave fields by propagator matrices: seismograms, grids, plane waves and Brown's matrices."""

# The error allowed, as a fraction of the peak motion.
DEFAULT_ACCURACY = 1e-3
FINEST_ACCURACY = 1e-6
COARSEST_ACCURACY = 0.1
