"""From an input to a pytest file: replaying it, observing what it does, and printing tests."""
