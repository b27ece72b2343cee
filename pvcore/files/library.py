"""Modules by name: the papers' and the CEC library's."""

from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from pvcore.datasheet import Datasheet
from pvcore.errors import unknown_name
from pvcore.files.papers import paper_modules

_COLUMNS = {
    "Name": "name",
    "V_oc_ref": "v_oc",
    "I_sc_ref": "i_sc",
    "V_mp_ref": "v_mp",
    "I_mp_ref": "i_mp",
    "N_s": "cells_in_series",
    "alpha_sc": "alpha_sc",
    "beta_oc": "beta_voc",
    "gamma_r": "gamma_pmp",
    "Technology": "technology",
    "STC": "p_nameplate",
    "T_NOCT": "temp_noct",
}
_TECHNOLOGIES = {"Mono-c-Si": "mono-si", "Multi-c-Si": "multi-si", "CdTe": "cdte", "CIGS": "cigs"}


def load_library() -> pd.DataFrame:
    """The CEC library that pvlib ships, one module a row."""
    spec = find_spec("pvlib")
    assert spec is not None
    path = min((Path(str(spec.origin)).parent / "data").glob("sam-library-cec-modules-*.csv"))
    table = pd.read_csv(path, skiprows=[1, 2])[list(_COLUMNS)].rename(columns=_COLUMNS)
    return table.assign(technology=table["technology"].map(_TECHNOLOGIES))


def load_module(module: str) -> Datasheet:
    """The datasheet of a module of the papers or of the CEC library."""
    if module in paper_modules():
        return paper_modules()[module]
    library = load_library()
    rows = library[library["name"] == module]
    if rows.empty:
        raise unknown_name("module", module, [*paper_modules(), *library["name"]])
    return Datasheet(**{str(k): v for k, v in rows.iloc[0].items()})
