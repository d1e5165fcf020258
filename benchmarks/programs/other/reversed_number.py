"""Palindromes: an equality between a number and a scramble of it."""


def reversed_number(n: int) -> str:
    if n < 100:
        return "too short"
    rest, mirror = n, 0
    while rest:
        mirror = mirror * 10 + rest % 10
        rest //= 10
    if mirror == n:
        return "palindrome"
    if mirror == 4 * n:
        return "quadruple"
    return "plain"
