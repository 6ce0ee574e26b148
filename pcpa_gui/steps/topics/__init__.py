"""The pictures that each answer one question. `models.step.catalogue` finds them."""
