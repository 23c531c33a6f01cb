"""Seeded example data with known true parameters, in the publishers' layouts."""
