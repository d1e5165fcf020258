"""Nested orderings."""


def median_of_three(a: int, b: int, c: int) -> int:
    if a < b:
        if b < c:
            return b
        return c if a < c else a
    if a < c:
        return a
    return c if b < c else b
