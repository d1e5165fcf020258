"""The world as input: what code asks of its surroundings, and the answers that a test gives."""
