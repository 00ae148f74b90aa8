"""Position from the bearings of reflectors."""
