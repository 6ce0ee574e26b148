"""The FHT alone, on a first-order code."""
