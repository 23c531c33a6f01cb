"""Carrying the uncertainty of estimates and assumptions through a model."""
