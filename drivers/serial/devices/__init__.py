"""What to say to each device and when, and what its answers mean as readings."""
