"""Running a mission in the simulator, and judging it against the truth."""
