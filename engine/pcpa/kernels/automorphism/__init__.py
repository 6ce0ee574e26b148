"""The kernels of automorphism ensemble decoding."""
