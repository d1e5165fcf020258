"""Lattice points on a circle."""


def circle_point(x: int, y: int) -> str:
    square = (x - 12) ** 2 + (y + 30) ** 2
    if square == 625:
        if x > 12 and y > -30:
            return "upper right arc"
        return "on the circle"
    if square == 0:
        return "center"
    if square < 625:
        return "inside"
    return "outside"
