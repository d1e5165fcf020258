"""The paper's rugged benchmark: `rugged_period_N` has ripples N * pi steps long."""

import math

TARGET = 31415


def rugged_period_1(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 1)))
    if distance == 0:
        return 0
    return distance


def rugged_period_2(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 2)))
    if distance == 0:
        return 0
    return distance


def rugged_period_3(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 3)))
    if distance == 0:
        return 0
    return distance


def rugged_period_5(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 5)))
    if distance == 0:
        return 0
    return distance


def rugged_period_8(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 8)))
    if distance == 0:
        return 0
    return distance


def rugged_period_13(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 13)))
    if distance == 0:
        return 0
    return distance


def rugged_period_21(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 21)))
    if distance == 0:
        return 0
    return distance


def rugged_period_50(x: int) -> int:
    distance = abs(x - TARGET) + int(10 * abs(math.sin((x - TARGET) / 50)))
    if distance == 0:
        return 0
    return distance
