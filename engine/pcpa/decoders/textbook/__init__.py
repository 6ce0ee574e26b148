"""The decoders that a course teaches before any that projects: the FHT, Reed's and Plotkin's."""
