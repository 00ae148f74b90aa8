"""Which way is up, and which way the robot faces."""
