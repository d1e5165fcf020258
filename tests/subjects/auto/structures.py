"""Containers and objects with state. Every branch is reachable."""
from dataclasses import dataclass


def nested(config):
    if config["server"]["tls"]["version"] == 13:
        return 1


def related(values: list[int]):
    if len(values) == 6 and values[0] * 2 == values[5] + 1001:
        if sum(values) == 31337:
            return 1


def ascending(values: list[int]):
    if len(values) >= 7 and all(a < b for a, b in zip(values, values[1:])):
        return 1


def overlap(a: set[str], b: set[str]):
    if len(a & b) >= 2 and a != b:
        return 1


def matrix(rows: list[list[int]]):
    if len(rows) == 3 and all(len(row) == 3 for row in rows):
        if rows[0][0] + rows[1][1] + rows[2][2] == 1500:
            return 1


def lookup(table: dict[str, float], key: str):
    if len(key) > 3 and key in table and table[key] < -273.15:
        return 1


@dataclass
class Node:
    value: int
    left: "Node | None" = None
    right: "Node | None" = None


def tree(root: Node):
    if root.left and root.left.right and root.left.right.value == root.value + 4242:
        return 1


class Door:
    def __init__(self) -> None:
        self._state = "locked"

    def unlock(self, code: int) -> None:
        if self._state == "locked" and code * 3 == 24069:
            self._state = "closed"

    def open(self) -> None:
        if self._state == "closed":
            self._state = "open"

    def enter(self, name: str) -> bool:
        if self._state == "open" and name == "guest":
            return True
        return False


class Stack:
    def __init__(self) -> None:
        self._items = []

    def push(self, item: int) -> None:
        if len(self._items) >= 10:
            raise OverflowError("full")
        self._items.append(item)

    def pop(self) -> int:
        if len(self._items) > 2 and self._items[-1] - self._items[0] == 999:
            return -1
        return self._items.pop()
