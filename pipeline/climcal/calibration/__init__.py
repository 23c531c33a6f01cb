"""Calibration files, and the map from estimates to model parameters."""
