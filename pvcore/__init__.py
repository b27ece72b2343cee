"""Photovoltaic module models from datasheets."""

from importlib import import_module
from typing import Any

from pvcore.constants import Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import Circuit, KeyPoints, SingleDiode, TwoDiode
from pvcore.errors import ExtractionError, InputError, PVCoreWarning
from pvcore.files.library import load_library, load_module
from pvcore.methods import METHODS, extract
from pvcore.model import Model
from pvcore.reproduction.ledger import reproduce

__all__ = [
    "METHODS",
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
    "load_library",
    "load_module",
    "reproduce",
]

_ON_DEMAND = {
    "Array": "pvcore.arrays.array",
    "extract_all": "pvcore.methods.batch",
    "fit_curve": "pvcore.measured.fit",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'pvcore' has no attribute {name!r}")
    return getattr(import_module(_ON_DEMAND[name]), name)
