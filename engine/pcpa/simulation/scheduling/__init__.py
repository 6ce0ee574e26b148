"""Which job runs next, and how its result joins a curve."""
