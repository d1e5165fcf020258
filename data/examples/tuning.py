"""Tunes the integer hyperparameters of a small forecasting model.

    shiftbench-cli run tuning.py --minimize forecast_error --goal none --range 1:40 \
        --algorithm hc-shift,hc,random --max-evals 2000 --out results

The error is rugged in `season`, and flat wherever the history is too short for the settings.
"""

import math
import random

_noise = random.Random(7)
SALES = [
    100 + day / 4 + 30 * math.sin(2 * math.pi * day / 14) + _noise.gauss(0, 6) for day in range(200)
]
HELD_OUT = 40


def forecast_error(season: int, cycles: int, window: int) -> float:
    """The mean error over the last days, of forecasts that each see only the days before.

    A forecast is the mean of the last `window` days, plus the amount by which the same day of the
    last `cycles` seasons stood above the window before it.
    """
    start = len(SALES) - HELD_OUT
    if min(season, cycles, window) < 1 or season * cycles + window > start:
        return 100.0

    def level(day: int) -> float:
        return sum(SALES[day - window:day]) / window

    error = 0.0
    for day in range(start, len(SALES)):
        earlier = range(day - season * cycles, day, season)
        swing = sum(SALES[past] - level(past) for past in earlier) / cycles
        error += abs(level(day) + swing - SALES[day])
    return error / HELD_OUT
