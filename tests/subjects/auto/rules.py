"""Functions of objects that another module checks. Every branch is reachable."""
from models import Car, Owner, Parcel, Part


def by_constructor(part: Part):
    return 0 if part.cents > 5000 else 499


def by_post_init(cars: list[Car]):
    return [car for car in cars if car.seats == 7]


def by_setter(owner: Owner):
    return 1 if owner.age > 64 else 0


def by_declaration(parcel: Parcel):
    return 1 if parcel.grams > 2000 else 0
