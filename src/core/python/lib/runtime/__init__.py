"""Imports a module in a worker, and prepares the warm interpreter for that."""
