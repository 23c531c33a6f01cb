"""The finite-horizon carbon-tax model of Vestergaard and Brekke."""
