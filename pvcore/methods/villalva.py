"""Villalva, Gazoli and Ruppert (2009): raise Rs in fixed steps until the peak power matches.

Equation numbers are those of Mohapatra et al. (2017), who restate the method.
"""

import numpy as np

from pvcore.constants import SI, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import SingleDiode
from pvcore.laws import OpenCircuitLaw
from pvcore.methods.ideality import with_ideality
from pvcore.methods.power_match import Search
from pvcore.model import Model
from pvcore.values import Values

USUAL_IDEALITY = 1.3


def shunt_conductance(
    sheet: Datasheet, nNsVth: float, series: Values, update_photocurrent: bool = True
) -> Values:
    """The 1/Rsh (S) that puts the curve through (Vmp, Imp); negative once Rs is too large.

    This is Eq. 12. With Eq. 10 for Iph it is still linear in 1/Rsh, so no iteration is needed.
    """
    v_diode = sheet.v_mp + sheet.i_mp * series
    junction = sheet.i_sc * np.expm1(v_diode / nNsVth) / np.expm1(sheet.v_oc / nNsVth)
    return (sheet.i_sc - sheet.i_mp - junction) / (
        v_diode - update_photocurrent * sheet.i_sc * series
    )


def circuit(
    sheet: Datasheet, nNsVth: float, series: Values, update_photocurrent: bool = True
) -> SingleDiode:
    """The method's curve at ``series`` (Ω), wherever the search may stop."""
    conductance = shunt_conductance(sheet, nNsVth, series, update_photocurrent)
    return SingleDiode(
        sheet.i_sc * (1 + update_photocurrent * series * conductance),  # Eq. 10
        sheet.i_sc / np.expm1(sheet.v_oc / nNsVth),  # Eq. 4
        series,
        1 / conductance,
        nNsVth,
    )


def extract(
    sheet: Datasheet,
    *,
    ideality: float | None = None,
    step: float | None = None,
    tolerance: float | None = None,
    grid: float | None = None,
    update_photocurrent: bool = True,
    constants: Constants = SI,
) -> Model:
    """Stop at the first Rs whose peak exceeds Vmp × Imp by no more than ``tolerance``.

    Eq. 4 leaves the shunt out, so the model's Voc is a little below the datasheet's.

    Parameters
    ----------
    ideality
        By default 1.3, or less if the datasheet rules that out.
    step, tolerance
        In Ω and W. By default they scale with the datasheet.
    grid
        The spacing in V of the voltages at which the peak is sought. By default it is exact.
    update_photocurrent
        Whether Iph follows Eq. 10 or stays at Isc.
    """
    search = Search.of(sheet, step, tolerance, grid)
    series = search.series(sheet)

    def attempt(ideality: float) -> Model:
        a = ideality * sheet.thermal_voltage(constants)
        stc, details = search.first_match(
            sheet,
            shunt_conductance(sheet, a, series, update_photocurrent),
            lambda steps: circuit(sheet, a, series[steps], update_photocurrent),
        )
        return Model(sheet, "villalva", OpenCircuitLaw(stc, sheet, constants), details=details)

    return with_ideality(sheet, ideality, USUAL_IDEALITY, attempt)
