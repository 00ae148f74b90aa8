"""Going from via-point to via-point on a position that is only roughly known."""
