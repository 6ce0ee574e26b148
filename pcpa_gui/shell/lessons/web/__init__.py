"""A lesson as one web page, which plays what the painter recorded."""
