"""Two equations that must hold at once."""


def linear_system(x: int, y: int) -> str:
    if 3 * x + 2 * y == 161:
        if x - y == 12:
            return "both"
        return "first"
    if x - y == 12:
        return "second"
    return "neither"
