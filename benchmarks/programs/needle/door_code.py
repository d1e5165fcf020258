"""A flag hides the distance to the one code that opens the door."""


def door_code(first: int, second: int) -> str:
    accepted = first * 3 + 1 == 700 and second - first == 88
    if accepted:
        return "open"
    if first == second:
        return "alarm"
    return "locked"
