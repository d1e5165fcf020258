"""Results that hang on the order of a set or on the date, each reached in another way.

Python has short cuts for many of these, and each version adds some. Every set has two items, so
another hash seed keeps its order half of the time: only the reversed replay is sure to notice.
"""

import datetime
import time

YEAR_AT_IMPORT = time.gmtime().tm_year


def order_of_list():
    return "".join(list({"a", "b"}))


def order_of_tuple():
    return "".join(tuple({"c", "d"}))


def order_of_join():
    return "".join({"e", "f"})


def order_of_sorted_ties():
    return "".join(sorted({"g", "h"}, key=len))


def order_of_extend():
    letters = []
    letters.extend({"i", "j"})
    return "".join(letters)


def order_of_addition():
    letters = []
    letters += {"k", "l"}
    return "".join(letters)


def order_of_star():
    return "".join([*{"m", "n"}]) + "".join([*{"o"}])


def order_of_star_in_tuple():
    return "".join((*frozenset("pq"), "!"))


def order_of_arguments():
    return "{}{}{}".format("!", *{"r", "s"})


def order_of_unpacking():
    first, *_ = {"t", "u"}
    return first


def order_of_comprehension():
    return "".join([letter for letter in {"v", "w"} | set()])


def order_of_max():
    return max({"x", "y"}, key=len)


def order_of_warm_list():
    return [list({"z", "A"}) for _ in range(200)][-1][0]


def steady_sorted():
    return "".join(sorted({"a", "b"}))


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
