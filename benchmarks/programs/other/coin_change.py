"""A greedy loop with a tested total."""


def coin_change(price: int, paid: int) -> str:
    if price <= 0:
        return "free"
    if paid < price:
        return "short"
    due, coins = paid - price, 0
    for coin in (200, 100, 50, 20, 10, 5, 2, 1):
        coins += due // coin
        due %= coin
    if coins == 0:
        return "exact"
    if coins >= 7:
        return "handful"
    return "few"
