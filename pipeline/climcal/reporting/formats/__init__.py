"""Writing tables and pages. Each format does its own escaping, so that text stays text."""
