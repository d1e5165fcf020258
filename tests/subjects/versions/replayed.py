"""Results that hang on the order of a set or on the date, each reached in another way.

Python has short cuts for many of these, and each version adds some.
"""

import datetime
import time

YEAR_AT_IMPORT = time.gmtime().tm_year


class _Letter(str):
    """No hash seed changes the order of these, so only the reversed replay can notice it."""

    def __hash__(self):
        return ord(self)


def _pair():
    return {_Letter("a"), _Letter("b")}


def order_of_list():
    return "".join(list(_pair()))


def order_of_tuple():
    return "".join(tuple(_pair()))


def order_of_join():
    return "".join(_pair())


def order_of_sorted_ties():
    return "".join(sorted(_pair(), key=len))


def order_of_extend():
    letters = []
    letters.extend(_pair())
    return "".join(letters)


def order_of_addition():
    letters = []
    letters += _pair()
    return "".join(letters)


def order_of_star():
    return "".join([*_pair()])


def order_of_star_in_tuple():
    return "".join((*frozenset(_pair()), "!"))


def order_of_arguments():
    return "{}{}{}".format("!", *_pair())


def order_of_unpacking():
    first, *_ = _pair()
    return str(first)


def order_of_comprehension():
    return "".join([letter for letter in _pair()])


def order_of_max():
    return str(max(_pair(), key=len))


def order_of_warm_list():
    return "".join([list(_pair()) for _ in range(200)][-1])


def steady_sorted():
    return "".join(sorted(_pair()))


def steady_numbers():
    return [*{1, 2}]


def year_of_time():
    return __import__("time").gmtime().tm_year


def year_of_date():
    return __import__("datetime").date.today().year


def year_of_datetime():
    return __import__("datetime").datetime.now().year


def year_of_import():
    return globals()["YEAR_AT_IMPORT"]


def steady_year():
    return datetime.date(1999, 1, 1).year
