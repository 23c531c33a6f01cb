"""Scenario files in the format of the Integrated Assessment Modeling Consortium."""
