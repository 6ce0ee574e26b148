"""The decoders, and the trace of what PCPA does to one word."""
