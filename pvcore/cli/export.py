"""``pvcore export``: a model for another program."""

import json

import click

from pvcore.files.library import load_module
from pvcore.files.pvlib_export import to_pvlib
from pvcore.files.spice import to_spice
from pvcore.files.writing import refuse_inputs, write_whole
from pvcore.methods import extract


@click.command("export")
@click.argument("module")
@click.option(
    "--method",
    metavar="NAME",
    help="The extraction method.  [default: default for spice, desoto for pvlib]",
)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["spice", "pvlib"], case_sensitive=False),
    required=True,
    help="A SPICE subcircuit, or pvlib's De Soto parameters as JSON.",
)
@click.option("--output", metavar="FILE", help="Write here instead of to standard output.")
def command(module: str, method: str | None, output_format: str, output: str | None) -> None:
    """Write the model of MODULE for a circuit simulator or for pvlib.

    MODULE is a module of the papers, a name in the CEC library, or a datasheet file.
    """
    if output is not None:
        refuse_inputs(output, [module])
    sheet = load_module(module)
    if output_format == "spice":
        text = to_spice(extract(sheet, "default" if method is None else method))
    else:
        parameters = to_pvlib(extract(sheet, "desoto" if method is None else method))
        text = json.dumps(parameters, indent=2) + "\n"
    if output is None:
        click.echo(text, nl=False)
    else:
        write_whole(output, text)
