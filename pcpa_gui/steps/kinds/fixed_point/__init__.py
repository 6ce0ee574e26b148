"""The steps of PCPA, CPA and soft PCPA with `bits`."""
