"""A bounded simulation."""


def loan_term(principal: int, payment: int) -> str:
    if principal <= 0 or payment <= 0:
        return "invalid"
    months = 0
    while principal > 0:
        principal += principal // 100 - payment
        months += 1
        if months > 36:
            return "too long"
    if months == 24:
        return "two years"
    if principal < -500:
        return "overpaid"
    return "repaid"
