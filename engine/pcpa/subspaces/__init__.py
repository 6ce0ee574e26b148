"""Subspaces of F₂^m, collections of them, and how much they overlap."""
