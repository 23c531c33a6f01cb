"""Second-order perturbation of any rational-expectations model."""
