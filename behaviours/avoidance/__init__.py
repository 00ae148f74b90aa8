"""Getting round what is in the way."""
