"""The search that Villalva, Ishaque and Ramana share.

For any Rs, one Rsh puts the curve through the datasheet's maximum power point. The curve's own
peak is then at least as high, and Rs is raised until the excess has all but gone.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pvcore.datasheet import Datasheet
from pvcore.diode import Circuit
from pvcore.errors import ExtractionError, InputError
from pvcore.values import Floats, Values, check_positive, check_range

_MOST_STEPS = 200_000


def largest_series(sheet: Datasheet) -> float:
    """The Rs (Ω) that alone would take the curve from its peak to open circuit."""
    return (sheet.v_oc - sheet.v_mp) / sheet.i_mp


def smallest_shunt(sheet: Datasheet) -> float:
    """Villalva's starting Rsh (Ω): Eq. 11 of Mohapatra et al., Eq. 5 of Ramana and Jena."""
    return sheet.v_mp / (sheet.i_sc - sheet.i_mp) - largest_series(sheet)


def peak(circuit: Circuit, grid: Values = None) -> tuple[Values, Values]:
    """Voltage (V) and power (W) at the peak: exact, or the best node of a ``grid`` of that
    spacing in V, as a program that tabulates the curve would read it."""
    exact = circuit.key_points()
    if grid is None:
        return exact.v_mp, exact.p_mp
    # Power has one maximum, so the best node is one of the two beside it.
    below = np.floor(exact.v_mp / grid) * grid
    left, right = (v * circuit.current(v) for v in (below, below + grid))
    return below + grid * (right > left), np.maximum(left, right)


@dataclass(frozen=True)
class Search:
    """A search's step in Rs (Ω), the excess power it accepts (W), and its voltage grid (V)."""

    step: float
    tolerance: float
    grid: float | None

    @classmethod
    def of(
        cls, sheet: Datasheet, step: float | None, tolerance: float | None, grid: float | None
    ) -> "Search":
        """The checked settings. Those left out scale with the datasheet.

        For a module of 200 W and 8 A they are the customary 1 mΩ and 1 mW.
        """
        if step is None:
            step = 10.0 ** math.floor(math.log10(largest_series(sheet) / 500))
        if tolerance is None:
            tolerance = 5e-6 * sheet.p_mp
        if grid is not None:
            check_range("grid, a spacing in V,", grid, 1e-12 * sheet.v_oc, sheet.v_oc / 10)
        tolerance = check_range("tolerance", tolerance, 0)
        return cls(check_positive("step", step), tolerance, grid)

    def series(self, sheet: Datasheet) -> Floats:
        """Every Rs (Ω) that a fixed-step search could visit, from zero up."""
        count = largest_series(sheet) / self.step
        if count > _MOST_STEPS:
            raise InputError(
                f"step is {self.step:g} Ω, which would take more than {_MOST_STEPS:,} steps for "
                "this datasheet. Give a larger one."
            )
        return self.step * np.arange(math.ceil(count), dtype=float)

    def measure(self, sheet: Datasheet, trials: Circuit) -> dict[str, Values]:
        """The columns of a search's trace: the resistances (Ω), the peak's voltage (V), and the
        peak's excess over the datasheet's power (W)."""
        v_mp, p_mp = peak(trials, self.grid)
        return {
            "resistance_series": trials.resistance_series,
            "resistance_shunt": trials.resistance_shunt,
            "v_mp": v_mp,
            "excess": p_mp - sheet.p_mp,
        }

    def first_match(
        self, sheet: Datasheet, conductance: Floats, trials: Callable[[Any], Circuit]
    ) -> tuple[Circuit, dict[str, Any]]:
        """The first step whose excess is within the tolerance, and the search's details.

        ``conductance`` is 1/Rsh at every step, and ``trials`` gives the circuits for an index or
        a slice of steps. They are solved together, which is quicker than one by one.
        """
        physical = int(np.logical_and.accumulate(conductance > 0).sum())
        if not physical:
            raise ExtractionError("Rsh is negative from the first step.")
        trace = pd.DataFrame(self.measure(sheet, trials(slice(physical))))
        (matches,) = np.nonzero(trace["excess"].to_numpy() <= self.tolerance)
        if not matches.size:
            raise ExtractionError(
                f"In steps of {self.step:g} Ω the peak comes no nearer than "
                f"{trace['excess'].min():.2g} W to the datasheet's while Rsh is positive, and "
                f"the tolerance is {self.tolerance:.2g} W."
            )
        last = int(matches[0])
        return trials(last), {"steps": last, "trace": trace.iloc[: last + 1]}
