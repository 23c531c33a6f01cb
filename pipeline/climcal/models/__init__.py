"""Models: parameters in, paths out."""
