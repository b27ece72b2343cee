"""Shaded arrays beside PVMismatch, and how the cost grows with size."""

from functools import partial

import numpy as np
from pvmismatch import PVconstants, PVsystem

import pvcore
from benchmarks.timing import peak_bytes, seconds
from pvcore.arrays.array import Array
from pvcore.arrays.energy import annual_energy
from pvcore.files.weather import load_weather
from pvcore.values import Floats

PATTERNS = 10


def models_like(peer: PVsystem) -> dict[str, pvcore.Model]:
    """PVMismatch's default module at 25 °C: from its rated points, and as its own circuit."""
    module = peer.pvmods[0][0]
    cell, cells = module.pvcells[0], len(module.pvcells)

    def two_diodes(irradiance: Floats, temp_cell: Floats, /) -> pvcore.TwoDiode:
        light, a = cell.Igen * irradiance / 1000, cells * cell.Vt
        resistances = cells * cell.Rs, cells * cell.Rsh
        return pvcore.TwoDiode(light, cell.Isat1, *resistances, a, cell.Isat2, 2 * a)

    rated = two_diodes(np.array(1000.0), np.array(25.0)).key_points()._asdict()
    del rated["p_mp"]
    sheet = pvcore.Datasheet(
        **rated, cells_in_series=cells, alpha_sc="0.04 %/K", beta_voc="-0.3 %/K"
    )
    return {
        "The default model": pvcore.extract(sheet),
        "PVMismatch's own two-diode circuit": pvcore.Model(sheet, "two diodes", two_diodes),
    }


def cell_by_cell(peer: PVsystem, patterns: Floats) -> Floats:
    """PVMismatch's highest power for each pattern."""
    powers = []
    for suns in patterns / 1000:
        peer.setSuns({row: dict(enumerate(string)) for row, string in enumerate(suns)})
        powers.append(peer.Pmp)
    return np.array(powers)


def every_peak(array: Array, patterns: Floats) -> Floats:
    """Solve for all peaks, and give the highest of each pattern."""
    return np.array([max(peak.p_mp for peak in array.at(light).peaks) for light in patterns])


def main() -> None:
    """Print the comparisons as Markdown tables."""
    random = np.random.default_rng(0)
    patterns = random.uniform(200, 1000, (PATTERNS, 3, 4)).repeat(5, axis=2)
    peer = PVsystem(numberStrs=3, numberMods=20)
    models, theirs = models_like(peer), cell_by_cell(peer, patterns)
    finer = cell_by_cell(PVsystem(PVconstants(npts=1001), numberStrs=3, numberMods=20), patterns)
    unit = seconds(partial(cell_by_cell, peer, patterns)) / PATTERNS
    print("| 20 × 3 modules, four light levels a string | Times faster | Largest difference |")
    print("|---|--:|--:|")
    for name, model in models.items():
        ours = partial(every_peak, Array(model, 20, 3, substrings=3, bypass_drop=0.5), patterns)
        ratio = unit * PATTERNS / seconds(ours, 10)
        print(f"| {name} | {ratio:.0f} | {100 * np.abs(ours() / theirs - 1).max():.2f} % |")
    print(
        f"\nPVMismatch took {1000 * unit:.0f} ms a pattern. It works cell by cell, so it can also"
    )
    print("shade single cells and drive them into breakdown, which pvcore cannot. With 1001")
    print("points a curve in place of its default 101, its power is within ", end="")
    print(f"{100 * np.abs(ours() / finer - 1).max():.2f} % of the last row's.\n")

    model = models["The default model"]
    print("| Strings of 30 modules, every substring different | Peaks ", end="")
    print("| Time, in PVMismatch patterns | The same, for each string | Memory (MB) |")
    print("|--:|--:|--:|--:|--:|")
    for strings in (25, 50, 100, 200, 400):
        array, light = Array(model, 30, strings), random.uniform(200, 1000, (1, strings, 30, 3))
        work = partial(every_peak, array, light)
        time, peaks = seconds(work) / unit, len(array.at(light[0]).peaks)
        memory = peak_bytes(work) / 1e6
        print(f"| {strings} | {peaks} | {time:.1f} | {time / strings:.3f} | {memory:.0f} |")

    weather = load_weather()
    years = {
        "Four levels of shade a string": (False, random.uniform(size=(3, 4)).repeat(5, axis=1)),
        "Every substring different": (False, random.uniform(size=(3, 20, 3))),
        "Half-cut, every half different": (True, random.uniform(size=(3, 20, 3, 2))),
    }
    print("\n| 8,760 hours of 20 × 3 modules | Time, in PVMismatch patterns |\n|---|--:|")
    for name, (half_cut, shade) in years.items():
        array = Array(model, 20, 3, substrings=3, half_cut=half_cut)
        time = seconds(partial(annual_energy, array, weather, shade=shade), 1)
        print(f"| {name} | {time / unit:.0f} |")


if __name__ == "__main__":
    main()
