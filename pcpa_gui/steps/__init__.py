"""What the step-through shows: each kind of trace, each topic, and the parts that they share."""
