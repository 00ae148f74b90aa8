"""A mission's tree, drawn in several formats."""
