"""Asymptotic rays (Maguire, 1974) and generalized rays (Barker, 1970)."""
