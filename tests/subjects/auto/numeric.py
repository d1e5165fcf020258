"""Numeric landscapes. Every branch is reachable, and few solutions are near a constant."""
import math


def long_plateau(x: int):
    if x // 10**11 - 3 == 4 * 7 + x // 10**13:
        return 1


def hidden_plateau(x: int):
    width = len("abcdefg") ** 9
    if (x // width) % 97 == 61:
        if (x % width) // 1301 == 29000:
            return 1


def rugged_plateaus(x: int):
    if (x // 1777 * 7919) % 101 == 57 and x > 10**9:
        return 1


def ripples(x: int):
    d = x * 3 - 777777
    if abs(d) + int(90 * abs(math.sin(d / 11))) == 0:
        return 1


def cubic(x: int):
    if x * x * x - 5 * x == 1881676371789154860897069 - 617283945:
        return 1


def linear_system(x: int, y: int):
    if x + y == 100003 and x - y == 20001:
        return 1


def ratio(a: int, b: int):
    if 3 * a == 7 * b:
        if a + b == 123450:
            return 1


def three_ties(a: int, b: int, c: int):
    if a == b + 1:
        if b == c * 2:
            if a + b + c == 50001:
                return 1


def remainders(x: int):
    if x % 1009 == 17:
        if x % 997 == 5:
            return 1


def stride(x: int):
    if x % 1000 == 7:
        if x // 1000 * 3 == 1234563:
            return 1


def _checks(n):
    return n * 11 - 4 == 98765432 * 11 - 4 + 33


def flags(x: int, y: int):
    first = _checks(x)
    second = y + x == 12
    both = first and second
    if both:
        return 1


def narrow(x: float):
    if 2.00000001 < x * x < 2.00000002:
        return 1


def circle(x: float, y: float):
    if math.hypot(x * 2 - 731.4, y * 3 + 88.2) < 0.001:
        return 1


def tiny(x: float):
    if 0 < x * 1e20 < 3:
        return 1


def not_finite(x: float):
    if x != x:
        return 1
    if math.isinf(x):
        return 2


def digit_sum(n: int):
    if n > 0 and sum(map(int, str(n))) == 77:
        return 1


def bits(x: int):
    if x & 0xF0F0 == 0xA050 and (x >> 20) & 0xFF == 0x3C:
        return 1


def huge(x: int):
    if x == 3**200:
        return 1


def counted(n: int):
    total = 0
    for i in range(n):
        total += i
    if total == 499500:
        return 1


def score(a: int, b: int, c: int):
    points = 0
    for holds in (a * 3 == 3003, b - a == 77777):
        points += holds
    if c * 2 == b + 1000:
        points += 1
    if points == 3:
        return 1
