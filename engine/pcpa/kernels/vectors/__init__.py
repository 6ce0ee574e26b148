"""Vector types, pointers and elementary functions, from which the kernels are built."""
