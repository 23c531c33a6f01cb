"""Estimators: tables in, estimates out."""
