"""Rules outside the tree, which no mission can turn off."""
