"""The calls at the end are a user's tests. Each comment lists the outcomes that they prove."""


def one_line(x: int): return x  # noqa: E704  proves:


def called(x: int):  # proves: Entry
    return x


def raised_midway(x: int):  # proves:
    y = 1 // x
    return y


def only_raised(x: int):
    if 1 // x:  # proves:
        return 1


def raised_or_held(x: int):
    if 1 // x:  # proves: True
        return 1


def harmless_last_test(x: int):
    if not x:  # proves: True False
        return 1


def raised_after_branches(x: int):
    if x:  # proves:
        x = 0
    y = 1 // x
    return y


def ladder(x: int):
    if x == 1:  # proves: True False
        y = 1
    elif (  # proves: False
        x == 2
    ):
        y = 2
    else:
        y = 3
    return y


def one_line_bodies(x: int):
    if x == 1: return 1  # noqa: E701  proves: False
    if x == 2: x = 3  # noqa: E701  proves:
    return x


def expressions(x: int):
    assert x > 0  # proves: True
    y = 1 if x > 5 else 2  # proves:
    return [y for n in (1, x) if n > 9]  # proves:


def assertion_failed(x: int):
    assert x > 0  # proves:
    return x


def loops(x: int):
    for n in range(x % 5):  # proves: True Done
        if n == 3:  # proves: False
            break
    for n in range(x % 2):  # proves: False
        x += 1
    while 0 < x < 5:  # proves: True False
        x -= 1
    return x


def cases(x: int):
    match x:
        case 1:  # proves: False
            x = 5
        case 2:  # proves: True
            x = 6
    return x


def never_caught(x: int):
    try:
        return 1 // x
    except ZeroDivisionError:  # proves: False
        return 0


def always_caught(x: int):
    try:
        y = 1 // x
    except ZeroDivisionError:  # proves: True
        y = 0
    return y


def left_through_finally(x: int):
    try:
        if 1 // x:  # proves: True
            x = 2
    finally:
        x = 3


if __name__ == "__main__":
    import contextlib

    for function, arguments in {
        called: [1], raised_midway: [0], only_raised: [0], raised_or_held: [0, 1],
        harmless_last_test: [0, 1], raised_after_branches: [0, 1], ladder: [1, 3],
        one_line_bodies: [0], expressions: [1], assertion_failed: [0], loops: [2], cases: [2],
        never_caught: [1], always_caught: [0], left_through_finally: [0, 1],
    }.items():
        for argument in arguments:
            with contextlib.suppress(Exception):
                function(argument)
