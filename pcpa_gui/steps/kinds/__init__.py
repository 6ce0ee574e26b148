"""One folder for each kind of trace. `models.step.catalogue` finds them."""
