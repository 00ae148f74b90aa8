"""Messages between the robots of a team."""
