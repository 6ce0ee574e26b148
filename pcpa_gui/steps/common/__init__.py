"""The steps that every decoder shares: sending the word, receiving it, and the decision."""
