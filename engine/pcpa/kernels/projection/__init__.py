"""The floating-point kernels of PCPA, CPA, RPA and retry."""
