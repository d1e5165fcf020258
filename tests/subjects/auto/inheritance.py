"""Objects whose parts are typed only by what is done to them elsewhere."""
import xml.etree.ElementTree as ET


class Customer:
    def __init__(self, address, tags):
        self.address = address
        self.tags = tags


class Order:
    def __init__(self, customer, code):
        self.customer = customer
        self.code = code


def shipping(order: Order):
    if order.customer.address.country.startswith("NO-"):
        return 1
    return 2 if order.code.endswith("/x") else 3


def is_vip(order):
    return 1 if order.code and order.customer.tags["level"] > 70 else 0


class Job:
    def __init__(self, options):
        self.retries = options.retries
        self.queue = options.queue

    def is_urgent(self):
        return 1 if self.retries > 40 and self.queue == "fast" else 0


class Node:
    def __init__(self, line, origin):
        self.line = line
        self.origin = origin


class Text(Node):
    def __init__(self, content, **where):
        super().__init__(**where)
        self.content = content

    def is_late(self):
        return 1 if self.line > 90 and self.content == "end" else 0


class Call(Node):
    def __init__(self, callee, **where):
        Node.__init__(self, **where)
        self.callee = callee

    def is_late(self):
        return 1 if self.line > 90 and self.callee == "exit" else 0


class Blank(Node):
    def __init__(self, *where):
        super().__init__(*where)


def price(item: ET.Element):
    found = item.find("price")
    if found is None:
        return 0
    return 1 if item.get("currency") == "EUR" else 2


def is_leaf_row(node):
    return 1 if node.tag == "row" and len(node) == 0 else 0


class Directory:
    def user(self, name):
        return name


class OwnerMixin:
    def is_allowed(self):
        if self.request.user.is_staff:
            return 1
        return 2 if self.get_owner() == "root" else 3


class Cache:
    def __init__(self):
        self.backend = None

    def has(self, key):
        return 1 if self.backend and self.backend.load(key) == "hit" else 0


def balance(connection):
    with connection.cursor() as cursor:
        cursor.execute("select")
        row = cursor.fetchone()
    return 1 if row and row[1] > 100 else 0


def best(query):
    rows = query.filter(active=True).order_by("score").all()
    return 1 if rows and rows[0].score > 10 else 0
