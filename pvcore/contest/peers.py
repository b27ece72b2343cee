"""pvlib's datasheet models, as entrants in the contest. Each uses pvlib's own fit and laws."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from pvlib import pvsystem
from pvlib.ivtools import sdm

from pvcore.contest.prediction import Predictor
from pvcore.datasheet import Datasheet
from pvcore.diode import PARAMETERS, KeyPoints, SingleDiode
from pvcore.errors import ExtractionError, InputError
from pvcore.values import Floats

#: The five parameters at STC under pvlib's names, from anything with a datasheet's attributes.
Fit = Callable[[Any], Mapping[str, Any]]
_NAMES = ("I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "a_ref")
_GUESSES = ("IL_0", "Io_0", "Rs_0", "Rsh_0", "a_0")


def batzelis(s: Any) -> Mapping[str, Any]:
    """``fit_desoto_batzelis``: explicit, so fast and approximate."""
    found: Mapping[str, Any] = sdm.fit_desoto_batzelis(
        s.v_mp, s.i_mp, s.v_oc, s.i_sc, s.alpha_sc, s.beta_voc
    )
    return found


def desoto(s: Any, guess: Mapping[str, float] | None = None) -> Mapping[str, Any]:
    """``fit_desoto``, from its own starting values unless a ``guess`` is given."""
    ratings = s.v_mp, s.i_mp, s.v_oc, s.i_sc, s.alpha_sc, s.beta_voc, s.cells_in_series
    try:
        found: Mapping[str, Any] = sdm.fit_desoto(*ratings, init_guess=guess or {})[0]
    except RuntimeError:
        raise ExtractionError("The root finder did not converge.") from None
    return found


def desoto_from_batzelis(s: Any) -> Mapping[str, Any]:
    """``fit_desoto``, started from ``fit_desoto_batzelis``."""
    start = batzelis(s)
    return desoto(s, {key: start[name] for key, name in zip(_GUESSES, _NAMES, strict=True)})


FITS: dict[str, Fit] = {
    "pvlib De Soto": desoto,
    "pvlib De Soto, good start": desoto_from_batzelis,
    "pvlib Batzelis": batzelis,
}


def at_stc(fit: Fit, sheet: Any) -> SingleDiode:
    """The circuit that ``fit`` finds, or an ExtractionError if it is not physical."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # overflow on the solver's way
        found = fit(sheet)
    try:
        return SingleDiode(**{ours: found[n] for ours, n in zip(PARAMETERS, _NAMES, strict=True)})
    except InputError as error:
        raise ExtractionError(f"The result is not physical: {error}") from None


def by_fit(fit: Fit) -> Predictor:
    """The predictor that moves a fit's parameters with ``calcparams_desoto``."""

    def predict(sheet: Datasheet, light: Floats, heat: Floats) -> KeyPoints:
        stc = dict(zip(_NAMES, at_stc(fit, sheet).parameters().values(), strict=True))
        moved = pvsystem.calcparams_desoto(light, heat, sheet.alpha_sc, **stc)
        return SingleDiode(*moved).key_points()

    return predict


def pvwatts(sheet: Datasheet, light: Floats, heat: Floats) -> KeyPoints:
    """``pvwatts_dc``: power in proportion to irradiance and linear in temperature; no curve."""
    if sheet.gamma_pmp is None:
        raise ExtractionError("PVWatts needs gamma_pmp.")
    unknown = np.full(np.shape(light), np.nan)
    power = pvsystem.pvwatts_dc(light, heat, sheet.p_mp, sheet.gamma_pmp / 100)
    return KeyPoints(unknown, unknown, unknown, unknown, power)
