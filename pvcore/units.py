"""Datasheet values as they are worded: "3.18 mA/°C", "−0.37 %/K"."""

import re
import unicodedata

from pvcore.errors import InputError

_COEFFICIENT = re.compile(
    r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)(?:(%|m?[avw])(?:/|per)(?:°|o|deg)?[ck])?"
)


def coefficient(field: str, text: str, unit: str, rated: float) -> float:
    """A temperature coefficient in ``unit`` ("A", "V" or "%") per kelvin.

    ``rated`` is the STC value, which links a percentage to an absolute change.
    """
    plain = unicodedata.normalize("NFKC", text).lower()
    match = _COEFFICIENT.fullmatch(re.sub(r"\s", "", re.sub("[−–—‐]", "-", plain)))
    absolute = "w" if unit == "%" else unit.lower()
    if match is None or match[2] not in (None, "%", absolute, f"m{absolute}"):
        symbol = absolute.upper()
        raise InputError(
            f"{field} is {text!r}. Write a number and one of %/K, {symbol}/K and m{symbol}/K."
        )
    value, given = float(match[1].replace(",", ".")), match[2]
    if given is None or given == unit.lower():
        return value
    if given == "%":
        return value / 100 * rated
    value /= 1000 if given.startswith("m") else 1
    return 100 * value / rated if unit == "%" else value
