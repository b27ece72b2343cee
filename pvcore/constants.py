"""Physical constants and reference conditions."""

from dataclasses import dataclass
from typing import Any

ZERO_CELSIUS = 273.15  # K
STC_IRRADIANCE = 1000.0  # W/m²
STC_TEMPERATURE = 25.0  # °C
NOCT_IRRADIANCE = 800.0  # W/m²


@dataclass(frozen=True)
class Constants:
    """Boltzmann's constant (J/K), the elementary charge (C) and 0 °C in kelvin.

    The defaults are the exact SI values. Papers round all three, and the saturation current
    feels it in its third digit, so methods take the set as an option.
    """

    boltzmann: float = 1.380649e-23
    charge: float = 1.602176634e-19
    zero_celsius: float = ZERO_CELSIUS

    def kelvin(self, temp_cell: Any = STC_TEMPERATURE) -> Any:
        """The absolute temperature, in K, of ``temp_cell`` in °C."""
        return temp_cell + self.zero_celsius

    def thermal_voltage(self, temp_cell: Any = STC_TEMPERATURE) -> Any:
        """kT/q of one junction, in V, at ``temp_cell`` in °C."""
        return self.boltzmann * self.kelvin(temp_cell) / self.charge


SI = Constants()
