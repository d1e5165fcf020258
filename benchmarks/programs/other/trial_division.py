"""Primality, with an early exit from the loop."""


def trial_division(n: int) -> str:
    if n < 2:
        return "neither"
    for divisor in range(2, min(n, 40)):
        if n % divisor == 0:
            if divisor > 20:
                return "large factors"
            return "composite"
    if n > 1000:
        return "probably prime"
    return "prime"
