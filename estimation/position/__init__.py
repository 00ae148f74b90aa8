"""Where the robot is, and how it is moving."""
