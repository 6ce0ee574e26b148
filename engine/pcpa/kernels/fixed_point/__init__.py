"""PCPA, CPA and soft PCPA in bit-true integer arithmetic, on 32 words at once."""
