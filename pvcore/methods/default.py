"""The default method: exact at STC, with laws chosen to predict measured power."""

from collections.abc import Mapping
from dataclasses import astuple
from types import SimpleNamespace

import numpy as np

from pvcore import family
from pvcore.datasheet import Datasheet
from pvcore.methods.default_law import DefaultLaw
from pvcore.model import Model
from pvcore.plausibility import OPTIONAL, REQUIRED
from pvcore.values import Floats


def solve(columns: Mapping[str, Floats]) -> DefaultLaw:
    """The law of each valid datasheet in ``columns``."""
    s = SimpleNamespace(**columns)
    wanted = 1.1 * (s.v_oc - 298.15 * s.beta_voc) / 50.1
    member = family.member(s, np.clip(wanted, family.start(s), family.end(s)))
    shunt = np.maximum(member.conductance_shunt, 0.0)
    series, a = member.resistance_series, member.nNsVth
    return DefaultLaw(s.i_sc, s.v_oc, s.alpha_sc, s.beta_voc, series, shunt, a, 0.7 + 0 * a)


def extract(sheet: Datasheet) -> Model:
    """Meet the datasheet's STC points and coefficients."""
    columns = {name: np.array([getattr(sheet, name)], dtype=float) for name in REQUIRED + OPTIONAL}
    return Model(sheet, "default", DefaultLaw(*(field[0] for field in astuple(solve(columns)))))
