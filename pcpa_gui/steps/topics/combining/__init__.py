"""How two LLRs combine into that of their XOR: by the tanh rule, and by min-sum."""
