"""Lists what a search can call in a module, and how to make the arguments."""
