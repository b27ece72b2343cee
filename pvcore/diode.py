"""The equivalent circuit at one operating condition, or at many."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import ClassVar, NamedTuple

import numpy as np

from pvcore import fast_solver, solver
from pvcore.values import Floats, Layout, Values, as_floats, in_blocks, refuse

#: The five parameters, in pvlib's order.
PARAMETERS = (
    "photocurrent",
    "saturation_current",
    "resistance_series",
    "resistance_shunt",
    "nNsVth",
)
_DOUBTS_AT_ONCE = 65536


class KeyPoints(NamedTuple):
    """Short circuit, open circuit and maximum power, in A, V and W."""

    i_sc: Values
    v_oc: Values
    i_mp: Values
    v_mp: Values
    p_mp: Values


def _check(name: str, values: Floats) -> None:
    if name in ("photocurrent", "resistance_series"):
        refuse(name, values, (values < 0) | (values == np.inf), "finite and not negative")
    elif name == "resistance_shunt":
        refuse(name, values, values <= 0, "positive (inf means no shunt)")
    else:
        refuse(name, values, (values <= 0) | (values == np.inf), "finite and positive")


@dataclass(frozen=True, eq=False)
class Circuit:
    """What :class:`SingleDiode` and :class:`TwoDiode` share: five parameters and the curve.

    Parameters are scalars, arrays or Series, and broadcast against each other and against the
    voltage or current asked for. NaN in one element gives NaN there alone.
    """

    photocurrent: Values
    saturation_current: Values
    resistance_series: Values
    resistance_shunt: Values
    nNsVth: Values

    _has_short_cut: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, given in self.parameters().items():
            values = as_floats(name, given)
            _check(name, values)
            object.__setattr__(self, name, Layout.of({name: given}).wrap(values))
        Layout.of(self.parameters())

    def parameters(self) -> dict[str, Values]:
        """The parameters by name. A single diode's are the arguments that pvlib takes."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def junctions(self) -> tuple[tuple[Values, Values], ...]:
        """Saturation current (A) and nNsVth (V) of each diode in the circuit."""
        return ((self.saturation_current, self.nNsVth),)

    def current(self, voltage: Values) -> Values:
        """Current in A at ``voltage`` in V; negative beyond open circuit."""
        return self._solve(solver.current, fast_solver.current, 1, voltage=voltage)[0]

    def voltage(self, current: Values) -> Values:
        """Voltage in V at ``current`` in A; negative beyond short circuit.

        With no shunt, no voltage draws more than Iph + I0, and the answer there is ``-inf``.
        """
        return self._solve(solver.voltage, fast_solver.voltage, 1, current=current)[0]

    def key_points(self) -> KeyPoints:
        """Isc, Voc and the maximum power point. All are zero in the dark."""
        return KeyPoints(*self._solve(solver.key_points, fast_solver.key_points, 5))

    def _solve(
        self,
        exact: Callable[..., Sequence[Floats]],
        fast: Callable[..., fast_solver.Answer],
        outputs: int,
        **asked: Values,
    ) -> list[Values]:
        named = asked | self.parameters()
        inputs = [as_floats(name, value) for name, value in named.items()]
        layout = Layout.of(named)

        def marking_doubts(*block: Floats) -> Sequence[Floats]:
            answers, settled = fast(*block)
            answers[0][~settled] = np.nan
            return answers

        if not self._has_short_cut:
            return [layout.wrap(result) for result in in_blocks(exact, inputs, outputs)]
        results = in_blocks(marking_doubts, inputs, outputs)
        # Doubts are gathered over many blocks, so that the slow route is set up rarely.
        doubts = np.flatnonzero(np.isnan(results[0]))
        for first in range(0, doubts.size, _DOUBTS_AT_ONCE):
            where = doubts[first : first + _DOUBTS_AT_ONCE]
            hard = [np.broadcast_to(array, layout.shape).flat[where] for array in inputs]
            for result, answer in zip(results, in_blocks(exact, hard, outputs), strict=True):
                result.flat[where] = answer
        return [layout.wrap(result) for result in results]


@dataclass(frozen=True, eq=False)
class SingleDiode(Circuit):
    """The single-diode circuit.

    .. math:: I = I_{ph} - I_0 \\left(e^{(V + I R_s)/a} - 1\\right) - \\frac{V + I R_s}{R_{sh}}

    Results are within 1e-9 of exact, relative to the result. Where a result passes through
    zero (the current at open circuit, the voltage at short circuit) the error is that of
    rounding the inputs in their last few bits.

    Parameters
    ----------
    photocurrent
        Iph in A, zero or more.
    saturation_current
        I0 in A, positive.
    resistance_series
        Rs in Ω, zero or more.
    resistance_shunt
        Rsh in Ω, positive; ``inf`` for no shunt.
    nNsVth
        a in V: ideality factor times cells in series times thermal voltage.
    """

    _has_short_cut = True


@dataclass(frozen=True, eq=False)
class TwoDiode(Circuit):
    """The circuit with a second diode beside the first, for recombination in the junction.

    ``saturation_current_2`` (A) and ``nNsVth_2`` (V) describe it. The other five parameters
    are those of :class:`SingleDiode`.
    """

    saturation_current_2: Values
    nNsVth_2: Values

    @property
    def junctions(self) -> tuple[tuple[Values, Values], ...]:
        """Saturation current (A) and nNsVth (V) of each diode in the circuit."""
        return (*super().junctions, (self.saturation_current_2, self.nNsVth_2))
