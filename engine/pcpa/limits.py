"""The engine's numerical and size limits, in one place."""

MAX_LLR = 1e304
"""Larger LLRs, and infinite ones, count as this. Sums over a word then stay inside float64."""

MAX_SUBSPACES = 1_000_000
"""The largest collection. Building one of this size takes about 0.5 GB."""

MAX_MATRIX_SIZE = 12_000
"""The largest collection whose r_ij matrix is returned whole, at 8 bytes an entry."""

MAX_TRACE_VOTES = 20_000_000
"""The most votes, iterations × subspaces × n, that one trace may hold."""

MAX_STAGE_COSETS = 1 << 22
"""The most cosets of one word that a stage gets at once, at 8 bytes each."""

MAX_RPA_FHTS = 20_000_000
"""The most FHTs that one pass of RPA may need."""

MAX_ITERATIONS = 100

MAX_PASSES = 65_536
"""The largest automorphism ensemble. Its maps take 8 MB at the longest code."""
