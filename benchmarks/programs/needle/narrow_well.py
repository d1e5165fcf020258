"""Flat everywhere but within five steps of one point in three dimensions."""


def narrow_well(x: int, y: int, z: int) -> str:
    gap = abs(x + y - 150) + abs(y - z - 420) + abs(z + 2 * x - 75)
    depth = max(6 - gap, 0)
    if depth > 0:
        if depth == 6:
            return "bottom"
        return "wall"
    return "field"
