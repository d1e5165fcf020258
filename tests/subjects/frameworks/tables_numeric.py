"""Frames and arrays."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def late_share(df):
    if "delay" not in df.columns:
        raise KeyError("delay")
    late = df[(df["delay"] > 15) & (df["airline"] == "KL")]
    if late.empty:
        return 0.0
    return len(late) / len(df)


def totals(sales: pd.DataFrame) -> pd.DataFrame:
    if sales["price"].isna().any():
        sales = sales.dropna(subset=["price"])
    sales = sales.assign(total=sales.price * sales.units)
    return sales.groupby("shop", as_index=False)["total"].sum()


def weekend_rows(log: pd.DataFrame) -> int:
    count = 0
    for _, row in log[log["day"].dt.weekday > 4].iterrows():
        if row["user"].startswith("a"):
            count += 1
    return count


def trend(values: pd.Series) -> str:
    return "high" if values.mean() > 250 else "low"


def threshold(image: NDArray[np.uint8]) -> NDArray[np.bool_]:
    if image.dtype != np.uint8 or image.shape[1] > 2:
        raise ValueError("wrong image")
    return image > 127


def diagonal_sum(matrix):
    rows, columns = matrix.shape
    if rows != columns:
        return None
    return matrix.trace()
