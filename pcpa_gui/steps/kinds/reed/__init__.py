"""Reed's checks, which vote degree by degree."""
