"""Trapped Rayleigh and Love modes (Panza, 1988)."""
