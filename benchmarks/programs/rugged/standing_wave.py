"""Two sine ripples ride on a slope whose foot is no constant of the program."""

import math


def standing_wave(position: int, tension: int) -> str:
    along, across = position - 37 * 41 + tension, tension - 64
    ripple = int(30 * abs(math.sin(along / 3))) + int(20 * abs(math.sin(across / 2)))
    amplitude = abs(along) + abs(across) + ripple
    if amplitude == 0:
        return "node"
    if amplitude < 40:
        return "near a node"
    if ripple > 45:
        return "crest"
    return "between"
