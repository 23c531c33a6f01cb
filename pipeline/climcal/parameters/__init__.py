"""Each model's parameters, with their published values, units and valid ranges."""
