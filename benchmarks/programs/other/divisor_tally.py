"""Counting divisors gives a fitness with no useful slope."""


def divisor_tally(n: int) -> str:
    if not 0 < n <= 900:
        return "out of range"
    count = 0
    for divisor in range(1, 31):
        if n % divisor == 0 and divisor * divisor <= n:
            count += 1 if divisor * divisor == n else 2
    if count == 2:
        return "prime"
    if count == 15:
        return "fifteen divisors"
    return "other"
