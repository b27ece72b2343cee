"""Ishaque, Salam and Taheri (2011): two diodes that share one I0, and Villalva's search."""

import numpy as np

from pvcore.constants import SI, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import TwoDiode
from pvcore.laws import OpenCircuitLaw
from pvcore.methods.ideality import with_ideality
from pvcore.methods.power_match import Search
from pvcore.model import Model
from pvcore.values import check_range


def extract(
    sheet: Datasheet,
    *,
    ideality: float | None = None,
    ideality_ratio: float = 1.2,
    step: float | None = None,
    tolerance: float | None = None,
    grid: float | None = None,
    constants: Constants = SI,
) -> Model:
    """Take Iph = Isc and I0 from the first diode alone at Voc, then search on Rs.

    Parameters
    ----------
    ideality
        The first diode's. By default 1, or less if the datasheet rules that out.
    ideality_ratio
        The second diode's ideality over the first's, at least 1.
    step, tolerance, grid
        As for Villalva's method.
    """
    check_range("ideality_ratio", ideality_ratio, 1)
    search = Search.of(sheet, step, tolerance, grid)
    series = search.series(sheet)
    v_diode = sheet.v_mp + sheet.i_mp * series

    def attempt(ideality: float) -> Model:
        first = ideality * sheet.thermal_voltage(constants)
        second = ideality_ratio * first
        saturation = sheet.i_sc / np.expm1(sheet.v_oc / first)
        junctions = saturation * (np.expm1(v_diode / first) + np.expm1(v_diode / second))
        conductance = (sheet.i_sc - sheet.i_mp - junctions) / v_diode
        stc, details = search.first_match(
            sheet,
            conductance,
            lambda at: TwoDiode(
                sheet.i_sc, saturation, series[at], 1 / conductance[at], first, saturation, second
            ),
        )
        return Model(sheet, "ishaque", OpenCircuitLaw(stc, sheet, constants), details=details)

    return with_ideality(sheet, ideality, 1.0, attempt)
