"""CES production functions: least squares, ADAM and Kmenta's approximation."""
