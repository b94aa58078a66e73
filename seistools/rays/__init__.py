"""Seismograms and arrival tables by asymptotic and generalized rays."""
