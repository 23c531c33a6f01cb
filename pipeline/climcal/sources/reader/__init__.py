"""The one table reader: it finds tables by their columns, in any file, and parses them."""
