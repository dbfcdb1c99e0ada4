"""Python's values as a file or a flag would spell them."""

import os
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Number
from typing import Any


def is_single(value: object) -> bool:
    """Whether it is one value, and no list of them."""
    return isinstance(value, (str, bytes, os.PathLike)) or not hasattr(value, "__iter__") or getattr(value, "ndim", 1) == 0


def plain(value: Any) -> Any:
    """One of NumPy's values as Python's own, or as text if it is a time. Others stay as they are."""
    if type(value).__module__ != "numpy" or value.ndim != 0:
        return value
    if value.dtype.kind in "mM" and str(value) == "NaT":
        return None
    if value.dtype.kind == "M":
        return str(value)
    if value.dtype.kind == "m":
        return _seconds(int(value.astype("timedelta64[ns]").astype("int64")))
    # Widening a short float would add digits that nobody wrote.
    return float(str(value)) if value.dtype.kind == "f" else value.item()


def spelled(value: Any) -> str:
    value = plain(value)
    if isinstance(value, timedelta):
        # Those of pandas have nanoseconds too.
        return _seconds(value // timedelta(microseconds=1) * 1000 + getattr(value, "nanoseconds", 0))
    if isinstance(value, (date, time)):
        return value.isoformat()
    if isinstance(value, (bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (str, Number)):
        return str(value)
    raise TypeError(f"a {type(value).__name__} is no number, text or time")


def _seconds(nanoseconds: int) -> str:
    return f"{Decimal(f'{nanoseconds}e-9'):f}".rstrip("0").rstrip(".") + "s"
