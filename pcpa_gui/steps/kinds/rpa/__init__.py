"""RPA, which descends to a smaller code where PCPA runs an FHT."""
