"""A loop whose result and length are both tested."""


def euclid(a: int, b: int) -> str:
    steps = 0
    while b != 0:
        a, b = b, a % b
        steps += 1
    if abs(a) == 1:
        if steps > 8:
            return "coprime, slowly"
        return "coprime"
    if abs(a) == 42:
        return "multiples of 42"
    return "common factor"
