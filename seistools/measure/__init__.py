"""Dispersion, attenuation and delays from records (Sundaralingam, 1971)."""
