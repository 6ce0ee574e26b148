"""Plain Monte Carlo: sending batches of words, and counting the errors."""
