"""Infers the types of parameters from how the code uses them."""
