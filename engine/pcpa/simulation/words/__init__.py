"""Single received words, and the search for telling ones."""
