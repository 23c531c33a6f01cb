"""For each model, the estimate that sets each parameter."""
