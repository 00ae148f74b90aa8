"""Where a flight of stairs is, from a camera, a laser scanner, or both."""
