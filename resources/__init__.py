"""Data files of PCPA Explorer, installed as `pcpa_resources`."""
