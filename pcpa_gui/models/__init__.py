"""The state of a window, which signals its changes. No widgets."""
