"""Live error-rate curves."""
