"""What a chapter needs to tell its story: prose with computed numbers, figures and tables.

Sentences that hold a number are written by :func:`say` and not in Markdown cells, so that they
stay true when the chapter is run for another module, in the book, in Jupyter and in a report.
"""

import base64
import inspect
import io
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import HTML, Markdown, display
from matplotlib.figure import Figure

from pvcore.constants import SI, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import Circuit
from pvcore.errors import ExtractionError, PVCoreWarning
from pvcore.files.library import load_module
from pvcore.files.papers import paper_modules
from pvcore.methods import extract
from pvcore.model import Model
from pvcore.plots import use_style
from pvcore.reproduction.entries import Finding
from pvcore.reproduction.ledger import MET
from pvcore.reproduction.tables import LABELS, MARKS, side_by_side


def begin() -> None:
    """Set the book's style. Chapters print a model's warnings themselves, so those are muted."""
    plt.close(plt.figure())  # the notebook's backend resets the style when it first loads
    use_style()
    warnings.simplefilter("ignore", PVCoreWarning)


def text(words: object) -> str:
    """A user's words, such as a module's name, made safe to stand in Markdown or HTML."""
    one_line = " ".join(str(words).split())
    return re.sub(r"[\\`*_{}\[\]<>&#$|~!%:\"@]", lambda match: f"&#{ord(match[0])};", one_line)


def scientific(value: float, figures: int = 3) -> str:
    """``value`` as Markdown maths, such as $1.20 \\times 10^{-9}$."""
    mantissa, exponent = f"{value:.{figures - 1}e}".split("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$"


def _tidy(markdown: str) -> str:
    """Remove the code's indentation. Outside maths and code, set minus signs and percentages."""
    parts = re.split(r"(\$+[^$]*\$+|`[^`]*`)", inspect.cleandoc(markdown))
    # MyST drops a line that starts with %, so that sign must stay with its number.
    for pattern, typeset in ((r"(?<![\w)\]&/;-])-(?=\d)", "−"), (r"(?<=\d)\s?(?=%)", "\u00a0")):
        parts[::2] = [re.sub(pattern, typeset, part) for part in parts[::2]]
    return "".join(parts)


def say(markdown: str) -> None:
    """Show a paragraph of Markdown. Pass names from users through :func:`text` first."""
    display(Markdown(_tidy(markdown)))


def box(title: str, markdown: str, kind: str = "verdict") -> None:
    """Show Markdown in a titled box, of ``kind`` "verdict" or "caution"."""
    display(Markdown(f'<div class="box {kind}">\n\n**{title}**\n\n{_tidy(markdown)}\n\n</div>'))


def _caption(markdown: str, of: str) -> None:
    display(Markdown(f'<div class="{of}-caption">\n\n{_tidy(markdown)}\n\n</div>'))


def show_figure(figure: Figure, caption: str) -> None:
    """Show a figure with its caption, which is Markdown."""
    # Drawn here because the notebook's own route draws each figure a second time to crop it.
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    encoded = base64.b64encode(picture.getvalue()).decode()
    display({"image/png": encoded, "text/plain": repr(figure)}, raw=True)
    plt.close(figure)
    _caption(caption, "figure")


def _show_html_table(html: str, caption: str) -> None:
    if caption:
        _caption(caption, "table")
    display(HTML(f'<div class="scrolls" tabindex="0">\n{html}\n</div>'))


def show_table(
    table: pd.DataFrame, caption: str = "", formats: str | Mapping[Any, str] = "#.4g"
) -> None:
    """Show a table whose cells are numbers or plain text, and whose headings are HTML.

    ``formats`` is one format for all floats, or one for each column that needs its own.
    Pass headings from users through :func:`text` first.
    """

    def written(value: Any, column: Any) -> str:
        if pd.isna(value):
            return "–"
        if not pd.api.types.is_float(value):
            return escape(str(value))
        spec = formats if isinstance(formats, str) else formats.get(column, "#.4g")
        number = re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", format(value, spec)).rstrip(".")
        number = number.lstrip("+-") if not re.search("[1-9i]", number) else number
        return number.replace("-", "−").replace("inf", "∞")

    cells = table.astype(object).apply(lambda c: c.map(lambda value: written(value, c.name)))
    numbered = isinstance(table.index, pd.RangeIndex) and table.index.name is None
    html = cells.to_html(escape=False, border=0, index=not numbered, justify="unset")
    html = re.sub(r">\n\s*<", "><", html).replace('class="dataframe"', 'class="results"')
    _show_html_table(re.sub("<(t[dh])>(?=[^<]{28})", r'<\1 class="words">', html), caption)


def show_printed(
    cells: pd.DataFrame,
    caption: str,
    *,
    rows: Sequence[str],
    columns: Sequence[str],
    labels: Mapping[str, str] | None = None,
) -> None:
    """Show some ``cells`` of a ledger as the paper lays them out, ours under each printed one."""
    _show_html_table(side_by_side(cells, rows, columns, labels), caption)


def show_marks() -> None:
    """Explain the marks in the tables of :func:`show_printed`."""
    say(f"""
        In each cell the paper's number stands above ours. A number that stands alone is an input or
        a quotation. Rest the pointer on a cell to see the reason for its mark.

        <div class="marks">

        - **{MARKS["digits"]}** ours has the printed digits
        - **{MARKS["close"]}** ours is within 1 %
        - **†** ours repeats a slip on purpose
        - **{MARKS["erratum"]}** the paper's number is an erratum
        - **{MARKS["ill-conditioned"]}** too sensitive to reproduce
        - **{MARKS["unexplained"]}** a miss that we cannot explain

        </div>
    """)


def tally(ledger: pd.DataFrame) -> str:
    """A sentence or two on how many of a ledger's model values we meet."""
    values = ledger[ledger["kind"] == "model"]
    met = values[values["verdict"].isin(MET)]
    slips = (met["slip"] != "").sum()
    return (
        f"We meet {len(met)} of the paper's {len(values)} model values within 1 %, "
        f"{(met['verdict'] == 'digits').sum()} of them to the printed digits."
        + (f" For {slips} we have to repeat a slip." if slips else "")
    )


def show_findings(findings: Iterable[Finding]) -> None:
    """Show each finding with the printed and the corrected version side by side."""
    for found in findings:
        ours = "Corrected" if found.verdict == "erratum" else "We find"
        doubt = " This slip may be in our machine-read copy only." if found.maybe_ocr else ""
        say(
            f'<div class="finding {found.verdict}">\n\n**{found.where}** ({found.verdict})\n\n'
            f'<div class="versions"><div>\n\n*Printed*\n\n{found.printed}\n\n</div><div>\n\n'
            f"*{ours}*\n\n{found.corrected}\n\n</div></div>\n\n{found.reason}{doubt}\n\n</div>"
        )


def show_main_findings(findings: Sequence[Finding]) -> None:
    """Show the findings that change a result, and leave the others to the Errata page."""
    main = [found for found in findings if found.major]
    say(f"""
        The [Errata](errata.ipynb) page lists {len(findings)} places where this paper does not hold
        as printed. Here is what changes a result or a conclusion.
    """)
    show_findings(main)


def parameter_table(
    circuits: Mapping[str, Circuit], sheet: Datasheet, constants: Constants = SI
) -> pd.DataFrame:
    """The five parameters of each labelled STC circuit, one a row, for :func:`show_table`."""
    rows = {
        label: {
            f"{LABELS['i_ph']} (A)": circuit.photocurrent,
            f"{LABELS['i_0']} (A)": circuit.saturation_current,
            f"{LABELS['r_s']} (Ω)": circuit.resistance_series,
            f"{LABELS['r_sh']} (Ω)": circuit.resistance_shunt,
            LABELS["n"]: circuit.nNsVth / sheet.thermal_voltage(constants),
        }
        for label, circuit in circuits.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def key_point_table(circuits: Mapping[str, Circuit]) -> pd.DataFrame:
    """The key points of each labelled circuit, one a row, for :func:`show_table`."""
    table = pd.DataFrame([c.key_points() for c in circuits.values()], index=list(circuits))
    units = {"i": "A", "v": "V", "p": "W"}
    return table.rename(columns=lambda name: f"{LABELS[name]} ({units[name[0]]})")


def datasheet_for(module: str, paper: str | None = None) -> Datasheet:
    """The datasheet of ``module``, as ``paper`` prints it if it does, with any warnings shown."""
    sheet = paper_modules(paper).get(module) or load_module(module)
    if sheet.warnings:
        box("Check this datasheet", "\n\n".join(map(text, sheet.warnings)), "caution")
    return sheet


def attempt(sheet: Datasheet, method: str, **options: Any) -> Model | None:
    """The model, or None and a box that says why the method cannot serve this datasheet."""
    try:
        return extract(sheet, method, **options)
    except ExtractionError as error:
        box(f"`{method}` cannot serve the {text(sheet.name)}", text(error), "caution")
        return None


def worked_example(module: str, paper: str, fallback: str, **options: Any) -> Model:
    """The model of ``module`` by a paper's method.

    Where the method cannot serve it, the chapter says why and goes on with ``fallback``.
    """
    if model := attempt(datasheet_for(module, paper), paper, **options):
        return model
    say(f"The chapter goes on with the paper's own module, the {fallback}.")
    return extract(paper_modules(paper)[fallback], paper, **options)
