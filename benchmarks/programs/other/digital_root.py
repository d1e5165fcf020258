"""Sums of decimal digits."""


def digital_root(n: int) -> str:
    rest, total = abs(n), 0
    while rest > 0:
        rest, digit = divmod(rest, 10)
        total += digit
    if total == 25:
        return "twenty-five"
    if total > 0 and n % total == 0:
        return "harshad"
    if n > 999:
        return "long"
    return "short"
