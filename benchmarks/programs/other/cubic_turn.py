"""A polynomial and its slope. The slope is always odd, so one outcome is infeasible."""


def cubic_turn(x: int) -> str:
    value = 2 * x ** 3 - 45 * x * x + 7 * x + 30
    slope = 6 * x * x - 90 * x + 7
    if slope == 0:
        return "turning point"
    if slope < 0:
        return "falling"
    if value > 5000:
        return "high"
    return "rising"
