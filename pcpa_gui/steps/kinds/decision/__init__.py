"""A decoder that shows its decision, and none of its steps."""
