"""Leap years and membership tests."""


def month_length(year: int, month: int) -> int:
    if not 1 <= month <= 12:
        return 0
    if month in (4, 6, 9, 11):
        return 30
    if month != 2:
        return 31
    if year % 400 == 0:
        return 29
    if year % 100 == 0:
        return 28
    return 29 if year % 4 == 0 else 28
