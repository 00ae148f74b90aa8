"""What the laser scanner sees."""
