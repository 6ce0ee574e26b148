"""PCPA Explorer, the desktop application. It has no public Python interface."""
