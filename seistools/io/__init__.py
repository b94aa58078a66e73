"""Every file format, once."""
