"""A study folder: its layout, its settings and its stored results."""
