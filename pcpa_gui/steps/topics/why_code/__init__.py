"""Why code at all: one picture, sent with and without the code."""
