"""The collection, its matrices, and the case against overlap."""
