"""Classes that check their arguments, for rules.py."""
import re
from dataclasses import dataclass, field

PLATE = re.compile(r"[A-Z]{2}\d\d [A-Z]{3}$")


def check_account(number):
    if len(number) != 14 or number[:2] != "NO" or not number[2:].isdigit():
        raise ValueError(number)


class Part:
    def __init__(self, code: str, cents: int):
        if not code.startswith(("PART-", "KIT-")) or len(code) != 13 or not code[5:].isdigit():
            raise ValueError(code)
        self.cents = cents


@dataclass(frozen=True)
class Car:
    plate: str
    account: str
    fuel: str
    year: int
    seats: int

    def __post_init__(self):
        check_account(self.account.strip())
        if not PLATE.match(self.plate) or self.fuel not in ("petrol", "diesel"):
            raise ValueError(self.plate)
        if not 19500 <= self.year <= 19510:
            raise ValueError(self.year)


class Owner:
    def __init__(self, email, age):
        self.email, self.age = email, age

    @property
    def email(self):
        return self._email

    @email.setter
    def email(self, value):
        if value.count("@") != 1 or not value.endswith(".example.org"):
            raise ValueError(value)
        self._email = value


def constrained(*, pattern):
    return field(metadata={"pattern": pattern})


@dataclass
class Parcel:
    code: str = constrained(pattern=r"RR\d{9}GB")
    grams: int = 0

    def __post_init__(self):
        for name, each in self.__dataclass_fields__.items():
            if each.metadata and not re.fullmatch(each.metadata["pattern"], getattr(self, name)):
                raise ValueError(name)
