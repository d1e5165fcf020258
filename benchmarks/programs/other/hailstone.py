"""The length of a Collatz sequence is an erratic function of its start."""


def hailstone(start: int) -> str:
    if start < 1:
        return "undefined"
    value, steps = start, 0
    while value != 1 and steps < 60:
        value = value // 2 if value % 2 == 0 else 3 * value + 1
        steps += 1
    if steps == 23:
        return "twenty-three"
    return "other"
