"""What release 1.1.0 gave through its public names, commands and files. Never change these."""
