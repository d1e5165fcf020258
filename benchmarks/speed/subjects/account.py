"""An object whose state takes several calls to build."""


class Account:
    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.entries: list[int] = []

    def deposit(self, amount: int) -> None:
        if amount <= 0:
            raise ValueError("not a deposit")
        self.entries.append(amount)

    def withdraw(self, amount: int) -> bool:
        if sum(self.entries) - amount < -self.limit:
            return False
        self.entries.append(-amount)
        return True

    def standing(self, threshold: int) -> str:
        if len(self.entries) >= 3 and sum(self.entries) > threshold:
            return "regular"
        return "new"
