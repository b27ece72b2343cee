"""The default method's laws of irradiance and temperature."""

from dataclasses import dataclass

import numpy as np

from pvcore.constants import SI, STC_IRRADIANCE, STC_TEMPERATURE
from pvcore.diode import SingleDiode
from pvcore.values import Floats, Values


@dataclass(frozen=True)
class DefaultLaw:
    """Isc and Voc follow the datasheet, and the shunt opens more slowly than the light fades."""

    i_sc: Values
    v_oc: Values
    alpha_sc: Values
    beta_voc: Values
    resistance_series: Values
    conductance_shunt: Values
    nNsVth: Values
    shunt_exponent: Values

    def parameters(self, irradiance: Values, temp_cell: Values) -> tuple[Values, ...]:
        """Iph (A), I0 (A), Rs (Ω), Rsh (Ω) and nNsVth (V), unchecked."""
        suns, rise = irradiance / STC_IRRADIANCE, temp_cell - STC_TEMPERATURE
        i_sc, v_oc = self.i_sc + self.alpha_sc * rise, self.v_oc + self.beta_voc * rise
        a = self.nNsVth * SI.kelvin(temp_cell) / SI.kelvin()
        series = self.resistance_series
        shunt = self.conductance_shunt * (i_sc / self.i_sc) / (v_oc / self.v_oc)
        reach = v_oc - i_sc * series
        at_open = (i_sc - shunt * reach) / (1 - np.exp(-reach / a))
        saturation = at_open * np.exp(-v_oc / a)
        light = at_open - saturation + shunt * v_oc
        return light * suns, saturation, series, 1 / (shunt * suns**self.shunt_exponent), a

    def __call__(self, irradiance: Floats, temp_cell: Floats, /) -> SingleDiode:
        return SingleDiode(*self.parameters(irradiance, temp_cell))
