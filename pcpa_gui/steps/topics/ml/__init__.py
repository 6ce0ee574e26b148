"""What maximum likelihood makes of one word."""
