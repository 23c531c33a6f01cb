"""Input data: the catalogue, the table reader, a reader for each publisher, example data."""
