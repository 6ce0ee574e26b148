"""Monte Carlo simulation, and what is read off its counts."""
