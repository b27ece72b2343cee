"""The flowchart paper (2017): the ideality from the root of f(a), then Rp, then Rs.

Equation numbers are the paper's. Its ``a`` is the ideality factor; ours is nNsVth, that factor
times Ns·kT/q. The paper walks to each root in small steps, and we solve for it. Everything but
:func:`extract` takes scalars or arrays, and gives NaN where there is no answer.
"""

import math
from typing import NamedTuple

import numpy as np

from pvcore import family
from pvcore.constants import SI, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import Circuit, SingleDiode
from pvcore.errors import ExtractionError
from pvcore.laws import OpenCircuitLaw
from pvcore.model import Model
from pvcore.roots import falling_root, with_slope
from pvcore.values import Values, check_positive


class Ratings(NamedTuple):
    """What a curve should meet, in A, V and W. ``p_mp`` need not be Vmp × Imp."""

    i_sc: Values
    v_oc: Values
    i_mp: Values
    v_mp: Values
    p_mp: Values

    @classmethod
    def of(cls, sheet: Datasheet) -> "Ratings":
        """The ratings at STC, with the nameplate power if the datasheet has one."""
        return cls(sheet.i_sc, sheet.v_oc, sheet.i_mp, sheet.v_mp, sheet.p_nameplate or sheet.p_mp)


def saturation_current(points: family.Points, a: Values) -> Values:
    """Eq. 19: the I0 (A) that puts open circuit at Voc for nNsVth ``a`` (V), with no shunt."""
    return points.i_sc / np.expm1(points.v_oc / a)


def without_resistances(points: family.Points, a: Values) -> SingleDiode:
    """Eqs. 11 and 19: the source and the diode alone, for nNsVth ``a`` (V)."""
    return SingleDiode(points.i_sc, saturation_current(points, a), 0.0, np.inf, a)


def f(points: family.Points, a: Values) -> Values:
    """Eq. 31 times Ns·kT/q, in W: zero where the curve with no shunt peaks at (Vmp, Imp)."""
    saturation = saturation_current(points, a)
    diode = points.i_sc - points.i_mp + saturation
    return a * points.i_mp + diode * (a * np.log(diode / saturation) - 2 * points.v_mp)


def estimated_root(points: family.Points) -> Values:
    """The root of :func:`f`, in V, when I0 is neglected beside Isc − Imp."""
    share = points.i_mp / points.i_sc
    return (2 * points.v_mp - points.v_oc) / (share / (1 - share) + np.log1p(-share))


def root(points: family.Points) -> Values:
    """The nNsVth (V) at which :func:`f` rises through zero. Far above, it falls back."""
    with np.errstate(all="ignore"):
        guess = estimated_root(points)
        low, high = family.start(points), 2 * guess
        bracketed = (low < high) & (f(points, low) < 0) & (f(points, high) > 0)
    high = np.where(bracketed, high, np.nan)
    return falling_root(with_slope(lambda a: -f(points, a)), low, high, guess)


def series_for(ratings: Ratings, circuit: Circuit) -> Values:
    """Eq. 39 solved for Rs (Ω), with the other four parameters of ``circuit``.

    With no shunt this is Eq. 42, whose root is Rs,max. The result may be negative.
    """
    current = ratings.p_mp / ratings.v_mp
    v_diode = circuit.voltage(current) + current * circuit.resistance_series
    return (v_diode - ratings.v_mp) / ratings.i_mp


def conductance_for(ratings: Ratings, circuit: Circuit, series: Values) -> Values:
    """Eq. 40 as 1/Rp (S), for Rs = ``series`` (Ω) and the source and diode of ``circuit``.

    It is negative beyond Rs,max.
    """
    v_diode = ratings.v_mp + ratings.i_mp * series
    diode = circuit.saturation_current * np.expm1(v_diode / circuit.nNsVth)
    return (circuit.photocurrent - diode - ratings.p_mp / ratings.v_mp) / v_diode


def checked_root(sheet: Datasheet, constants: Constants) -> float:
    """:func:`root` at STC, or an ExtractionError if it is missing or needs a negative Rs."""
    a = float(root(sheet))
    if math.isnan(a):
        raise ExtractionError(
            "f(a) has no usable root: no curve without a shunt has its peak at this datasheet's "
            "Vmp and Imp. Use the default method."
        )
    ratings = Ratings.of(sheet)
    most = series_for(ratings, without_resistances(sheet, a))
    if not most >= 0:
        raise ExtractionError(
            f"f(a) gives an ideality of {a / sheet.thermal_voltage(constants):.3g}. A knee that "
            f"round cannot deliver {ratings.p_mp:.4g} W at Vmp unless Rs is negative. Use the "
            "default method, which lets the shunt take a share of the loss."
        )
    return a


def extract(sheet: Datasheet, *, current_step: float = 0.01, constants: Constants = SI) -> Model:
    """Find the ideality with no shunt, choose Rp, and lower Rs until Eq. 39 gives the power.

    The power is the nameplate's if the datasheet has one. Eqs. 13 and 37 move the model.

    Parameters
    ----------
    current_step
        How far step (b) raises Ipv above Isc in Eq. 41, in A. The paper does not say, and its
        Table 2 follows from 0.01 A. Rp is simply Voc over this.
    """
    current_step = check_positive("current_step", current_step)
    ratings, a = Ratings.of(sheet), checked_root(sheet, constants)
    bare = without_resistances(sheet, a)
    shunt = sheet.v_oc / current_step  # Eq. 41, since by Eq. 19 the diode takes all of Isc
    series = series_for(ratings, SingleDiode(sheet.i_sc, bare.saturation_current, 0.0, shunt, a))
    if series < 0:
        raise ExtractionError(
            f"With Rp = {shunt:.4g} Ω, Eq. 39 needs a negative Rs. Give a current_step below "
            f"{current_step:g} A, which raises Rp, or use the default method."
        )
    stc = SingleDiode(sheet.i_sc, bare.saturation_current, series, shunt, a)
    details = {"most_series": series_for(ratings, bare)}
    law = OpenCircuitLaw(stc, sheet, constants)
    return Model(sheet, "jha2017_flowcharts", law, details=details)
