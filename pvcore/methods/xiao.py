"""The Rs model of Xiao, Dunford and Capel (2004), in the form that Ramana and Jena tabulate.

There is no shunt. Xiao et al. go on to tune the ideality and Rs at each temperature; here, as in
Ramana and Jena's tables, both keep their STC values.
"""

import numpy as np

from pvcore.constants import SI, Constants
from pvcore.datasheet import Datasheet
from pvcore.diode import SingleDiode
from pvcore.errors import ExtractionError
from pvcore.laws import OpenCircuitLaw
from pvcore.methods.ideality import with_ideality
from pvcore.model import Model
from pvcore.roots import falling_root
from pvcore.values import Floats, Values


def extract(sheet: Datasheet, *, ideality: float | None = None, constants: Constants = SI) -> Model:
    """Take Iph = Isc and I0 from Voc, and choose Rs so that the peak power is Vmp × Imp.

    The peak has the right height, but in general not the datasheet's voltage. ``ideality`` is by
    default 1, or less if the datasheet rules that out.
    """

    def attempt(ideality: float) -> Model:
        a = ideality * sheet.thermal_voltage(constants)

        def circuit(series: Values) -> SingleDiode:
            return SingleDiode(sheet.i_sc, sheet.i_sc / np.expm1(sheet.v_oc / a), series, np.inf, a)

        def excess(series: Values) -> tuple[Floats, Floats]:
            """The peak's excess in W, and its slope: more Rs costs Imp² for each ohm."""
            top = circuit(series).key_points()
            return np.asarray(top.p_mp - sheet.p_mp), np.asarray(-(top.i_mp**2))

        if excess(0.0)[0] < 0:
            raise ExtractionError("Even with Rs = 0 the peak is below the datasheet's power.")
        most = sheet.v_oc / sheet.i_sc  # which leaves a fill factor below a quarter
        stc = circuit(falling_root(excess, 0.0, most, 0.0, atol=1e-13 * most))
        return Model(sheet, "xiao", OpenCircuitLaw(stc, sheet, constants))

    return with_ideality(sheet, ideality, 1.0, attempt)
