"""What the report shows for each estimation topic."""
