"""The diode solver beside pvlib's, on operating points drawn from the CEC library."""

from collections.abc import Callable

import numpy as np
from pvlib import pvsystem

from benchmarks.timing import peak_bytes, seconds
from pvcore import SingleDiode
from pvcore.values import Floats

MILLION = 1_000_000


def operating_points(count: int) -> tuple[Floats, ...]:
    """The five parameters of random modules at 50 to 1200 W/m² and −10 to 75 °C."""
    random = np.random.default_rng(0)
    library = pvsystem.retrieve_sam("CECMod").T
    rows = random.integers(len(library), size=count)
    names = ("alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust")
    columns = [library[name].to_numpy(float)[rows] for name in names]
    conditions = random.uniform(50, 1200, count), random.uniform(-10, 75, count)
    return tuple(pvsystem.calcparams_cec(*conditions, *columns))


def main() -> None:
    """Print the comparison as a Markdown table."""
    many = operating_points(10 * MILLION)
    five = [values[:MILLION] for values in many]
    points = SingleDiode(*five).key_points()
    voltage = points.v_oc * np.random.default_rng(1).uniform(size=MILLION)
    current = SingleDiode(*five).current(voltage)
    races: dict[str, tuple[Callable[[], Floats], Callable[[], Floats]]] = {
        '`key_points` against `singlediode(method="newton")`': (
            lambda: SingleDiode(*five).key_points().p_mp,
            lambda: pvsystem.singlediode(*five, method="newton")["p_mp"],
        ),
        "`current` against `i_from_v`": (
            lambda: SingleDiode(*five).current(voltage),
            lambda: pvsystem.i_from_v(voltage, *five),
        ),
        "`voltage` against `v_from_i`": (
            lambda: SingleDiode(*five).voltage(current),
            lambda: pvsystem.v_from_i(current, *five),
        ),
    }
    print("| A million points | Times faster than pvlib | Largest difference |\n|---|--:|--:|")
    for name, (ours, theirs) in races.items():
        ratio = seconds(theirs, 2) / seconds(ours, 5)
        print(f"| {name} | {ratio:.1f} | {np.abs(ours() - theirs()).max():.0e} |")

    def ten_million() -> object:
        return SingleDiode(*many).key_points()

    longer = seconds(ten_million) / seconds(lambda: SingleDiode(*five).key_points(), 5)
    inputs = sum(values.nbytes for values in many)
    memory = (inputs + peak_bytes(ten_million)) / (2 * inputs)
    print(f"\nTen million key points take {longer:.1f} times as long as one million,")
    print(f"in {memory:.2f} times the memory of their inputs and outputs.\n")


if __name__ == "__main__":
    main()
