"""Datasheets in tables: one module a row, or name and value lines with one module a column."""

from collections.abc import Iterator, Sequence

from pvcore import plausibility, units
from pvcore.errors import warn
from pvcore.files.records import Record, Value
from pvcore.files.spellings import field_of, with_unit
from pvcore.files.tables import Row, Table, is_absent, read_tables

_SUMMARIES = ("total", "totals", "sum", "mean", "average")


def records(content: bytes, source: str) -> list[Record]:
    """The modules of a CSV or TSV file, or of every sheet of a workbook."""
    return [
        record
        for table in read_tables(content, source, _is_header)
        for record in (_by_row(table, table.header) if table.header else _by_column(table))
    ]


def _is_header(cells: Sequence[str]) -> bool:
    fields = {found[0] for found in map(field_of, cells) if found}
    return len(fields) >= 3 and not fields.isdisjoint(plausibility.REQUIRED)


def _by_row(table: Table, header: Row) -> Iterator[Record]:
    columns = {k: found for k, label in enumerate(header.cells) if (found := field_of(label))}
    numeric = [k for k, (field, _) in columns.items() if field in plausibility.NUMBERS]
    unread = [label for k, label in enumerate(header.cells) if label and k not in columns]
    # SAM's libraries have a row of units under the header, then a row of its own variable names.
    rows = [row for row in table.rows if "cec_v_oc_ref" not in row.cells]
    rows = [row for row in rows if not all(map(is_absent, row.cells))]
    stated = [rows[0].cell(k) for k in numeric] if rows else []
    if any(map(units.is_unit, stated)) and not any(map(units.quantity, stated)):
        below = rows.pop(0)
        columns = {
            k: (field, below.cell(k) if units.is_unit(below.cell(k)) else unit)
            for k, (field, unit) in columns.items()
        }
    # Remarks may stand beside a table, but a stray delimiter shifts a number out of it.
    width = len(header.cells)
    for row in rows:
        first = next(filter(None, row.cells))
        if first.lower().rstrip(":") in _SUMMARIES or len(row.cells) == 1:
            warn([f"{table.place(row)}: skipped {first!r:.60}, which has no ratings of its own."])
            continue
        values = [Value(field, row.cell(k), unit) for k, (field, unit) in columns.items()]
        record = Record(table.place(row), values, unread, thousands=table.thousands)
        if table.quantity(row.cell(width)):
            record.problem = (
                f"The row has {len(row.cells)} cells, and the header {width}. Put any name or "
                "number that has a comma in quotation marks."
            )
        yield record


def _by_column(table: Table) -> Iterator[Record]:
    lines, unread = [], []
    for row in table.rows:
        if line := _line(row):
            lines.append((row, *line))
        elif len(row.cells) > 1:
            unread.append(next(filter(None, row.cells)))
    ratings = [cells for _, field, _, cells in lines if field in plausibility.REQUIRED]
    if not ratings:
        return
    # A column is a module's if it has numbers for several ratings; the others hold remarks.
    counts = [k for cells in ratings for k, text in cells.items() if units.quantity(text)]
    columns = sorted(k for k in set(counts) if counts.count(k) >= 3)
    for column in columns if len(columns) > 1 else [None]:
        which = "" if column is None else f", column {column + 1}"
        values = [
            Value(
                field,
                next(filter(None, cells.values()), "") if column is None else cells.get(column, ""),
                unit,
                table.place(row) + which,
            )
            for row, field, unit, cells in lines
        ]
        yield Record(table.source + which, values, unread, thousands=table.thousands)


def _line(row: Row) -> tuple[str, str, dict[int, str]] | None:
    """The field, unit and remaining cells of a line such as "Voltage, Voc, 32.9, V"."""
    for start, label in enumerate(row.cells[:3]):
        if found := field_of(label):
            field, unit = found
            cells = dict(enumerate(row.cells[start + 1 :], start + 1))
            if field in plausibility.NUMBERS:
                unit = next(filter(units.is_unit, cells.values()), unit)
                cells = {
                    k: text
                    for k, text in cells.items()
                    if not (is_absent(text) or units.is_unit(text) or field_of(text))
                }
            return with_unit(field, unit), unit, cells
    return None
