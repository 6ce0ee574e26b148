"""One package for each view. Views draw and forward gestures, and never call one another."""
