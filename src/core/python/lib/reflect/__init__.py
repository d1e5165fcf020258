"""Reads a module: its syntax tree, and its objects once it is imported."""
