"""The steps of soft PCPA."""
