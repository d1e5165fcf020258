"""From a module's source to its branches, and to code with probes in it."""
