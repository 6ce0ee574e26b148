"""Two setups side by side on one word."""
