"""A measured curve from a file with a column of voltages and a column of currents."""

import re
from collections.abc import Sequence

import numpy as np

from pvcore import units
from pvcore.errors import InputError, warn
from pvcore.files.tables import Row, Table, is_absent, read_table
from pvcore.files.text import FilePath
from pvcore.measured.curve import Curve
from pvcore.values import Floats

_OF = (
    "(?:pv|dc|module|panel|cell|meas(?:ured?)?|raw|out(?:put)?|source|sweep|applied|load|terminal"
    "|avg|mean){0,2}"
)
# Each quantity's unit, and the headings that name it once reduced to letters and digits.
_QUANTITIES = {
    "voltage": ("V", re.compile(rf"{_OF}(?:[vu]|volt(?:ages?)?|spannung|tension){_OF}\d*")),
    "current": ("A", re.compile(rf"{_OF}(?:i|currents?|strom|courant){_OF}\d*")),
}
_MOST_AMPERES = 50.0  # no single module gives more, so bare numbers beyond this may well be mA
_OVERFLOW = 9.9e37  # what SCPI instruments write for a reading that is out of range


def load_curve(path: FilePath, *, current_unit: str | None = None) -> Curve:
    """Read one curve from a CSV, TSV or xlsx file, in V and A and in the file's order.

    Columns are found by their headings, such as "Voltage (V)" and "I [mA]". Without headings,
    two columns are the voltage and the current.

    Parameters
    ----------
    current_unit
        Such as "A" or "mA", for a file that does not say. Without it such a file is read in A,
        with a warning, or refused if its currents exceed 50.
    """
    if current_unit is not None and not _is_unit(current_unit, "A"):
        raise InputError(f"The unit of current is {current_unit!r}. Use 'A', 'mA' or 'uA'.")
    table = read_table(path, _is_header)
    columns, rows = _layout(table)
    rows = _complete(table, rows, [column for column, _ in columns.values()])
    voltage = _numbers(table, rows, "voltage", *columns["voltage"])
    column, unit = columns["current"]
    beside = [found[1] for row in rows if (found := table.quantity(row.cell(column)))]
    stated = unit or next(filter(None, beside), "")
    if stated and current_unit and units.symbol(stated) != units.symbol(current_unit):
        raise InputError(
            f"{table.source} gives its currents in {stated}, not in {current_unit}. Leave the "
            "option out, or mend the file."
        )
    current = _numbers(table, rows, "current", column, unit or current_unit or "")
    if not (unit or current_unit or all(beside)):
        doubt = f"{table.source} does not give the unit of its currents"
        mend = "Put it in the heading, as in 'current (mA)', or give current_unit (--current-unit)."
        if stated or np.abs(current).max() > _MOST_AMPERES:
            raise InputError(
                f"{doubt}{' in every row' if stated else ', which look large for A'}. {mend}"
            )
        warn([f"{doubt}, so they are read as A. {mend}"])
    if (sweeps := _sweeps(voltage)) > 1:
        warn([f"{table.source} holds {sweeps} sweeps, which are read as one curve."])
    return Curve(voltage, current)


def _sweeps(voltage: Floats) -> int:
    """How many times the voltage crosses most of its range between jumps; 0 if it is shuffled."""
    span = np.ptp(voltage)
    runs = np.split(voltage, np.flatnonzero(np.abs(np.diff(voltage)) > span / 2) + 1)
    sweeps = sum(run.size >= 10 and abs(run[-1] - run[0]) > 0.75 * span for run in runs)
    return int(sweeps) if sweeps > len(runs) / 2 else 0


def _named(cells: Sequence[str], quantity: str) -> list[tuple[int, str]]:
    """The position and unit of each heading that names ``quantity``."""
    to, pattern = _QUANTITIES[quantity]
    found = []
    for column, (name, unit) in enumerate(map(units.heading, cells)):
        if pattern.fullmatch(name):
            found.append((column, unit))
        elif _is_unit(name, to):  # a heading such as "Amps" or "mV"
            found.append((column, cells[column].strip("()[]# ")))
    return found


def _is_unit(text: str, of: str) -> bool:
    return bool(text and units.convert(1, text, of))


def _is_header(cells: Sequence[str]) -> bool:
    return all(_named(cells, quantity) for quantity in _QUANTITIES)


def _layout(table: Table) -> tuple[dict[str, tuple[int, str]], Sequence[Row]]:
    """Each quantity's column and unit, and the rows of points."""
    if table.header is None:
        if not all(len(row.cells) <= 2 for row in table.rows) or not table.quantity(
            table.rows[0].cell(0)
        ):
            raise InputError(
                f"{table.source} has no row of headings that names a voltage and a current. "
                "Head the two columns 'voltage (V)' and 'current (A)'."
            )
        warn([f"{table.source} has no headings, so it is read as voltage (V), then current."])
        return {"voltage": (0, ""), "current": (1, "")}, table.rows
    headings, widths = table.header.cells, {len(row.cells) for row in table.rows}
    if headings[0] == "#" and len(headings) not in widths:
        headings = headings[1:]  # a comment sign, as NumPy writes, and not a column of row numbers
    if widths and min(widths) > len(headings):
        raise InputError(
            f"{table.place(table.header)} has {len(headings)} headings, but the rows below have "
            "more cells, so the columns cannot be told apart. Give every column a heading."
        )
    columns = {}
    for quantity in _QUANTITIES:
        first, *others = _named(headings, quantity)
        if others:
            raise InputError(
                f"{table.place(table.header)}: columns {first[0] + 1} and {others[0][0] + 1} "
                f"both hold a {quantity}. Keep one curve in each file."
            )
        columns[quantity] = first
    for row in table.rows[:1]:
        below = {name: row.cell(column).strip("()[]") for name, (column, _) in columns.items()}
        if all(_is_unit(unit, _QUANTITIES[k][0]) for k, unit in below.items()):
            return {k: (columns[k][0], unit) for k, unit in below.items()}, table.rows[1:]
    return columns, table.rows


def _complete(table: Table, rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """The rows that have both values. The others are named in a warning."""

    def is_gap(text: str) -> bool:
        number = table.quantity(text)
        return abs(number[0]) >= _OVERFLOW if number else is_absent(text)

    gaps = {row.line for row in rows if any(is_gap(row.cell(k)) for k in columns)}
    if len(gaps) == len(rows):
        raise InputError(f"{table.source} has no row with both a voltage and a current.")
    if gaps:
        more = f", as are {len(gaps) - 1} more such rows" if len(gaps) > 1 else ""
        warn([f"{table.source}, row {min(gaps)} lacks a value and is left out{more}."])
    return [row for row in rows if row.line not in gaps]


def _numbers(table: Table, rows: Sequence[Row], quantity: str, column: int, unit: str) -> Floats:
    to = _QUANTITIES[quantity][0]
    return np.array([table.number(row, column, quantity, to, unit) for row in rows])
