"""Mechanisms, time functions and sub-events."""
