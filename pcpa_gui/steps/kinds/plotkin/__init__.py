"""Plotkin's tree, which goes down and comes up."""
