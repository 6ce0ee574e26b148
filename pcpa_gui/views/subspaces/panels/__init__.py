"""The panels of the subspaces view, which the window and lessons both draw."""
