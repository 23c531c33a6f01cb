"""The cross-country distribution of carbon intensity, after Garcia Sanchez and Pierrard."""
