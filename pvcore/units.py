"""Numbers and units as people write them: "3.18 mA/°C", "−0,37 %/K", "Voltage [mV]"."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache

from pvcore.errors import InputError

_QUANTITY = re.compile(
    r"([-+]?) ?(\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*|[.,]\d+)(?: ?(?:e|[x×*·] ?10\^?)([-+]?\d+))?"
    r" ?((?:[^\d\s.,_+-]|(?<= )1/).*)?",
    re.IGNORECASE | re.ASCII,
)
_GROUPED = re.compile(r"([1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_UNGROUPED = re.compile(r"\d*[.,]?\d*")
#: Digits that read as a decimal or as thousands, such as 1,234.
AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9}
_SPELLINGS = (
    (r"\s|[()\[\]^]", ""),
    ("μ", "u"),
    ("percent|pct", "%"),
    ("milli", "m"),
    ("volts?|vdc", "v"),
    ("amp(?:ere)?s?|adc", "a"),
    ("watts?|wp(?!er)|wc$", "w"),
    ("per", "/"),
    ("kelvin", "k"),
    ("celsius", "c"),
    ("(?:[°˚o]|deg(?:rees?)?\\.?)(?=[ckf])", ""),
    ("[·*.]?([ck]|m)-([12])$", r"/\1\2"),
    ("(?<=[ck])1$", ""),
    ("/(?:c|°|deg)$", "/k"),
)
_UNIT = re.compile(r"(?:[kmun]?[avw]|%|ppm)(?:/.{1,6})?|1?/k|[ckf]")


def plain(text: str) -> str:
    """``text`` with ordinary spaces, digits and minus signs."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
        text = re.sub("[\u2010-\u2015\u2212]", "-", re.sub("[\u200b-\u200f\ufeff]", "", text))
    return " ".join(text.split())


def letters(text: str) -> str:
    """The letters and digits of ``text`` in lower case, by which headings are compared."""
    return re.sub(r"[\W_]", "", plain(text).casefold())


def quantity(text: str, thousands: Container[str] = "") -> tuple[float, str] | None:
    """The number that ``text`` starts with and whatever follows it, or None if there is none.

    The decimal mark is a point or a comma. Digits such as 1,234 are a decimal, unless their mark
    is in ``thousands``.
    """
    match = _QUANTITY.fullmatch(plain(text)) if len(text) < 100 else None
    if match is None:
        return None
    sign, digits, exponent, unit = match.groups("")
    if _UNGROUPED.fullmatch(digits) and not (
        (either := AMBIGUOUS.fullmatch(digits)) and either[1] in thousands
    ):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        return None
    return float(f"{sign}{digits}e{exponent or 0}"), unit


@lru_cache(maxsize=1024)
def symbol(unit: str) -> str:
    """One spelling for each unit, in lower case: "mA/°C" and "mA per K" give "ma/k"."""
    unit = plain(unit).lower()
    for pattern, replacement in _SPELLINGS:
        unit = re.sub(pattern, replacement, unit)
    return unit


def is_unit(text: str) -> bool:
    """Whether ``text`` looks like a unit of current, voltage, power or temperature, or a rate.

    A rate per something unknown counts, so that it is refused later and not overlooked.
    """
    if text in ("oc", "OC"):  # open circuit, where "oC" is degrees
        return False
    return len(text) < 40 and _UNIT.fullmatch(symbol(text)) is not None


def heading(text: str) -> tuple[str, str]:
    """A column's name, reduced by :func:`letters`, and its unit as written, if it has one.

    "V_oc (V)", "Voc [V]", "Voc / V", "Voc in V" and "voc_V" all give ``("voc", "V")``.
    """
    name, unit = plain(text).strip(" :=*#"), ""
    within = re.fullmatch(r"(.+)[(\[](.+)[)\]](.+)", name[:200])  # as in "Voc (V) at STC"
    if within and is_unit(within[2]):
        name = f"{within[1]}{within[3]} ({within[2]})"
    for gap in re.finditer(r" in |[ _,/(\[]+", name[:200]):
        if gap.start() and is_unit(name[gap.end() :].replace("_", " ")):
            name, unit = name[: gap.start()], name[gap.end() :].strip("()[] ").replace("_", " ")
            break
    return letters(name), unit


def convert(value: float, unit: str, to: str) -> float | None:
    """``value`` in the unit ``to``, such as "V", "A/K", "W/m²" or "°C"; None if it has no such.

    An empty ``unit`` means ``to`` itself.
    """
    unit, to = symbol(unit), symbol(to)
    if unit in ("", to):
        return value
    if to == "c":
        return {"k": value - 273.15, "f": (value - 32) / 1.8}.get(unit)
    if (unit, to) == ("mw/cm2", "w/m2"):
        return 10 * value
    if to and unit[1:] == to and unit[0] in _PREFIXES:
        # Rounded, so that 8210 mA is the very number that 8.21 A is.
        return float(f"{value * _PREFIXES[unit[0]]:.15g}")
    return None


def coefficient(field: str, text: str, unit: str, rated: float) -> float:
    """A temperature coefficient in ``unit`` ("A", "V" or "%") per kelvin.

    ``rated`` is the STC value, which links a percentage to an absolute change.
    """
    absolute, hint = "W" if unit == "%" else unit, ""
    if found := quantity(text):
        value, given = found[0], symbol(found[1])
        percent = {"%": 1, "%/k": 1, "ppm/k": 1e-4, "1/k": 100, "/k": 100}.get(given)
        if not given:
            return value
        if percent:
            return value * percent if unit == "%" else value * percent / 100 * rated
        if (change := convert(value, given, f"{absolute}/K")) is not None:
            return 100 * change / rated if unit == "%" else change
        if re.fullmatch("m?[av]/k", given):
            hint = " Are the coefficients of current and voltage swapped?"
    raise InputError(
        f"{field} is {text!r:.60}. Write a number and one of %/K, {absolute}/K and "
        f"m{absolute}/K.{hint}"
    )
