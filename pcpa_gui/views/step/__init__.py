"""The step-through of one word."""
