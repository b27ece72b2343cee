"""Photovoltaic module models from datasheets."""

from pvcore.arrays.array import Array
from pvcore.constants import Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import Circuit, KeyPoints, SingleDiode, TwoDiode
from pvcore.errors import ExtractionError, InputError, PVCoreWarning
from pvcore.files.library import load_library, load_module
from pvcore.measured.fit import fit_curve
from pvcore.methods import METHODS, extract
from pvcore.methods.batch import extract_all
from pvcore.model import Model
from pvcore.reproduction.ledger import reproduce

__all__ = [
    "METHODS",
    "Array",
    "Circuit",
    "Constants",
    "Datasheet",
    "ExtractionError",
    "InputError",
    "KeyPoints",
    "Model",
    "PVCoreWarning",
    "SingleDiode",
    "TwoDiode",
    "extract",
    "extract_all",
    "fit_curve",
    "load_library",
    "load_module",
    "reproduce",
]
