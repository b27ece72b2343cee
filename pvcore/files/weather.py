"""Weather files in the TMY3 and EPW formats.

Both stamp a row with the *end* of its hour, in local standard time. They are read through the
common table reader and not by pvlib, whose readers take only untouched files, leave the codes for
missing values in place, and stamp the two formats an hour apart.
"""

import math
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from pvcore import units
from pvcore.arrays.sky import QUANTITIES, Weather
from pvcore.errors import InputError, warn
from pvcore.files.tables import Row, Table, is_absent, read_table
from pvcore.files.text import FilePath
from pvcore.values import check_range

#: The typical years that pvlib ships, from the US National Solar Radiation Data Base.
SITES = {"greensboro": "723170TYA.CSV", "sand_point": "703165TY.csv"}

_TMY3_HEADINGS = {
    "date": "date",
    "time": "time",
    "ghi": "ghi",
    "dni": "dni",
    "dhi": "dhi",
    "temp_air": "drybulb",
    "wind_speed": "wspd",
}
_EPW_COLUMNS = {"ghi": 13, "dni": 14, "dhi": 15, "temp_air": 6, "wind_speed": 21}
# EPW marks a missing value with this number or a larger one, and TMY3 with −9900.
_EPW_MISSING = {"ghi": 9999, "dni": 9999, "dhi": 9999, "temp_air": 99.9, "wind_speed": 999}
_MISSING_BELOW = -999
_NIGHT_OFFSET = -20  # W/m²; a pyranometer reads a little below zero under a cold sky


class _Format(NamedTuple):
    site: Row
    #: The site's name, and the columns of its UTC offset, latitude, longitude and altitude.
    name: str
    site_columns: tuple[int, int, int, int]
    rows: Sequence[Row]
    columns: dict[str, int]
    start_of_hour: Callable[[Row], datetime]


def load_weather(source: FilePath = "greensboro", *, utc_offset: float | None = None) -> Weather:
    """Read a TMY3 or EPW file, or one of pvlib's: ``"greensboro"`` or ``"sand_point"``.

    A typical year, whose months come from different years, is moved to 2001. Missing values and
    missing rows become NaN. ``utc_offset``, in hours, replaces the file's time zone.

    Warns
    -----
    PVCoreWarning
        If the light fits the sun better in another time zone.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give a file's path or one of {', '.join(SITES)}, not {source!r:.60}.")
    if utc_offset is not None:
        check_range("utc_offset", utc_offset, -12, 14)
    path = str(files("pvlib") / "data" / SITES[str(source)]) if source in SITES else source
    table = read_table(
        path, lambda cells: _is_tmy3_header(cells) or _key(cells[0]) == "dataperiods"
    )
    if table.header is None:
        raise InputError(
            f"{table.source} is neither TMY3, whose headings start with Date and Time, nor EPW, "
            "whose header ends with DATA PERIODS."
        )
    parse, codes = (_tmy3, {}) if _is_tmy3_header(table.header.cells) else (_epw, _EPW_MISSING)
    found = parse(table, table.header)
    if not found.rows:
        raise InputError(f"{table.source} has a header but no hours.")
    labels = {"the time zone": "h", "latitude": "°", "longitude": "°", "altitude": "m"}
    # On its own, since the thousands marks of the rows would make 36100 of a latitude of 36,100.
    site = replace(table, rows=[])
    zone, latitude, longitude, altitude = (
        site.number(found.site, column, label, unit, unit)
        for column, (label, unit) in zip(found.site_columns, labels.items(), strict=True)
    )
    zone = zone if utc_offset is None else utc_offset
    values = {
        name: [_value(table, row, column, name, codes.get(name, math.inf)) for row in found.rows]
        for name, column in found.columns.items()
    }
    starts = _starts(table, found)
    try:
        check_range("the time zone", zone, -12, 14)
        index = pd.DatetimeIndex(starts).tz_localize(timezone(timedelta(hours=zone)))
        hours = pd.DataFrame(values, index).sort_index()
        weather = Weather(hours, latitude, longitude, altitude, found.name)
    except InputError as error:
        raise InputError(f"{table.place(found.site)}: {error}") from None
    if late := weather.clock_error():
        doubt = f"{table.source} is read as UTC{zone:+g}, but its light fits the sun at"
        remedy = f"Check its longitude, or give utc_offset={zone - late:g}."
        warn([f"{doubt} UTC{zone - late:+g}. {remedy}"])
    return weather


def _key(heading: str) -> str:
    """A heading's letters, without its unit."""
    return units.letters(re.sub(r"[(\[].*", "", units.plain(heading)))


def _is_tmy3_header(cells: Sequence[str]) -> bool:
    return {"date", "time"} <= set(map(_key, cells))


def _tmy3(table: Table, header: Row) -> _Format:
    keys = [_key(heading) for heading in header.cells]
    for key in _TMY3_HEADINGS.values():
        if keys.count(key) != 1:
            raise InputError(
                f"{table.place(header)}: a TMY3 file has one column each of Date, Time, GHI, DNI, "
                f"DHI, Dry-bulb and Wspd. This has {keys.count(key)} of {key!r}."
            )
    columns = {name: keys.index(key) for name, key in _TMY3_HEADINGS.items()}
    date, time = columns.pop("date"), columns.pop("time")
    site = next((row for row in reversed(table.titles) if len(row.cells) >= 7), None)
    if site is None:
        raise InputError(
            f"{table.source} lacks the line above its headings with the station's number, name, "
            "state, time zone, latitude, longitude and altitude."
        )

    def start_of_hour(row: Row) -> datetime:
        first, second, third = map(int, re.split(r"[-/.]", re.split("[ T]", row.cell(date))[0]))
        if first > 31:
            day = datetime(first, second, third)
        else:  # dots are never used with the month first
            month_and_day = (second, first) if "." in row.cell(date) else (first, second)
            day = datetime(_full_year(third), *month_and_day)
        return day + timedelta(hours=_hour(row.cell(time)) - 1)

    rows = [row for row in _stamped(table, date, time) if row.cells != site.cells]
    return _Format(site, site.cell(1), (3, 4, 5, 6), rows, columns, start_of_hour)


def _hour(text: str) -> int:
    """The hour of a time of day, also as a spreadsheet rewrites 24:00."""
    found = re.fullmatch(r"(1 day,? )?(\d\d?)(?::00)*\s*([ap]m)?", text.lower())
    if not found or int(found[2]) > 24:
        raise ValueError
    hour = int(found[2]) % 12 + 12 * (found[3] == "pm") if found[3] else int(found[2])
    return hour + 24 * bool(found[1])


def _epw(table: Table, header: Row) -> _Format:
    site = next((row for row in table.titles if _key(row.cells[0]) == "location"), None)
    if site is None or len(site.cells) < 10:
        raise InputError(f"{table.source} lacks EPW's LOCATION line of ten fields.")
    if header.cell(2) not in ("", "1"):
        raise InputError(
            f"{table.place(header)}: there are {header.cell(2)!r:.20} records an hour. Give hourly "
            "means."
        )

    def start_of_hour(row: Row) -> datetime:
        # A spreadsheet may have made 1,990 of the year, or 3.0 of the month.
        digits = (re.sub(r"[.,]0{0,2}$|\W(?=\d{3}$)", "", cell) for cell in row.cells[:4])
        year, month, day, hour = map(int, digits)
        if not 1 <= hour <= 24:
            raise ValueError
        return datetime(_full_year(year), month, day, hour - 1)

    # Counted from the end, since a town's name may hold a comma.
    places, rows = (-2, -4, -3, -1), _stamped(table, 1, 3)
    return _Format(site, site.cell(1), places, rows, _EPW_COLUMNS, start_of_hour)


def _stamped(table: Table, *columns: int) -> list[Row]:
    """The rows with a digit in these columns of the time stamp, unlike units, totals and notes."""
    return [row for row in table.rows if any(re.search(r"\d", row.cell(c)) for c in columns)]


def _full_year(year: int) -> int:
    """The sun's path differs little between years, so the century need not be right."""
    return year if 1900 <= year <= 2200 else 2000 + year % 100


def _starts(table: Table, found: _Format) -> list[datetime]:
    """When each row's hour starts, without a time zone."""
    starts = []
    for row in found.rows:
        try:
            starts.append(found.start_of_hour(row))
        except (ValueError, OverflowError):
            raise InputError(
                f"{table.place(row)}: no date and whole hour can be read from "
                f"{', '.join(row.cells[:4])!r:.60}. The month comes before the day."
            ) from None
    year = 2004 if any((start.month, start.day) == (2, 29) for start in starts) else 2001
    moved = [start.replace(year=year) for start in starts]
    # A typical year holds each hour once, and is shorter for being moved to one year.
    if len(set(moved)) == len(moved) and _span(moved) + 48 < _span(starts):
        starts = moved
    seen: dict[datetime, Row] = {}
    for start, row in zip(starts, found.rows, strict=True):
        if (first := seen.setdefault(start, row)) is not row:
            raise InputError(f"{table.place(row)} is for the same hour as row {first.line}.")
    if _span(starts) > 4 * len(starts) + 48:
        raise InputError(
            f"{table.source} has only {len(starts)} rows from {min(starts):%d %B} to "
            f"{max(starts):%d %B}. Check that the month comes before the day."
        )
    return starts


def _span(starts: Sequence[datetime]) -> float:
    return (max(starts) - min(starts)) / timedelta(hours=1)


def _value(table: Table, row: Row, column: int, name: str, missing: float) -> float:
    if is_absent(row.cell(column)):
        return math.nan
    unit, low, high = QUANTITIES[name]
    value = table.number(row, column, name, unit, unit)
    if value >= missing or value <= _MISSING_BELOW:
        return math.nan
    if unit == "W/m²" and _NIGHT_OFFSET <= value <= 0:
        return 0.0
    if not low <= value <= high:
        check_range(f"{table.place(row)}: {name}, in {unit},", value, low, high)
    return value
