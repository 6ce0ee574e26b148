"""The chart and the texts beside the picture."""
