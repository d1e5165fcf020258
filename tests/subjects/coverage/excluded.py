"""Each comment lists the outcomes that still count."""


def whole(x: int):  # pragma: no cover  counts:
    return x


@staticmethod  # pragma: no cover
def decorated(x: int):
    if x:  # counts:
        return 1


class Whole:  # PRAGMA NO COVER
    def method(self):  # counts:
        return 1


def only_statement():  # counts:
    """Documented."""
    raise NotImplementedError  # pragma: no cover


def one_of_two():  # counts: Entry
    """The words # pragma: no cover exclude only this docstring."""
    print()  # pragma: no cover
    # pragma: no cover
    return 1


def header(x: int):
    if x == 1:  # pragma: no cover  counts:
        if x:  # counts:
            return 1
    if x == 2:  # pragma: no branch  counts: True False
        return 2


def only_branch(x: int):
    if x == 1:  # pragma: no cover  counts: False
        return 1
    return 2


def arms(x: int):
    if x == 1:  # counts: False
        raise ValueError(
            x
        )  # pragma: no cover
    if x == 2:  # counts: True
        x = 3
    else:  # pragma: no cover
        x = 4
    if x == 3:  # pragma: no cover  counts: False
        x = 5
    else:
        x = 6
    if x == 6:  # counts: True
        return 1
    raise AssertionError  # pragma: no cover


def clauses(x: int):
    try:
        x = 1 if x else 2  # pragma: no cover  counts:
    except KeyError:  # counts: True False
        pass
    except OSError:  # pragma: no cover  counts:
        pass
    match x:
        case 1:  # counts: True
            return 1
        case _:  # pragma: no cover  counts:
            return 2
