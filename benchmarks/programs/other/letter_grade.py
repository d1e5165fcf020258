"""Thresholds on a weighted mean."""


def letter_grade(exam: int, homework: int) -> str:
    if not (0 <= exam <= 100 and 0 <= homework <= 100):
        return "invalid"
    mark = (7 * exam + 3 * homework) // 10
    if mark >= 90:
        return "A+" if exam == 100 else "A"
    if mark >= 75:
        return "B"
    if mark >= 50:
        return "C"
    return "F"
