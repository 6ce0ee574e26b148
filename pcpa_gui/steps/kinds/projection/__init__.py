"""PCPA, CPA and users' variants of them: project, decode by FHT, and vote."""
