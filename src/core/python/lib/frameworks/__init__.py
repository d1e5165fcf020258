"""Uses each framework as its own documentation tests it. registry.py lists them."""
