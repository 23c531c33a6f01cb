"""What the report shows for each model."""
