"""Questions that a lesson asks before it shows, with their answers and working."""
