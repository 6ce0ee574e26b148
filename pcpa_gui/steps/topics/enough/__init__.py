"""How many subspaces are enough."""
