"""What the default method assumes of each technology where the datasheet is silent.

These are what :func:`pvcore.contest.calibration.calibrate` finds on 23 measured modules: NREL's
20 mPERT modules, and three silicon modules measured by Sandia in 2019. Nothing here belongs to
one module.
"""

from typing import NamedTuple

from pvcore.values import Values


class Traits(NamedTuple):
    """Three constants of a technology, or columns of them."""

    #: The slope of Voc against ln(irradiance), over that of De Soto's diffusion diode. Defects
    #: recombine with an ideality near 2, so it grows with the disorder of the absorber.
    ideality_ratio: Values
    #: 0 for an ohmic leak, which stays in the dark; 1 for a loss in proportion to photocurrent,
    #: such as mismatch between cells, which only looks like a shunt.
    shunt_exponent: Values
    #: How Rs moves with temperature when ``gamma_pmp`` is absent: up where the current flows in
    #: metal and wafers, down where it must cross a barrier or an amorphous layer.
    series_exponent: Values


#: By technology. "silicon" and "thin-film" serve where the material is not known.
TRAITS = {
    "mono-si": Traits(1.15, 0.7, 1.5),
    "multi-si": Traits(1.3, 0.7, 1.5),
    "hjt": Traits(1.1, 0.7, 0.5),
    "silicon": Traits(1.2, 0.7, 1.5),
    "cdte": Traits(1.2, 0.5, -1.5),
    "cigs": Traits(2.0, 0.25, -0.5),
    "a-si": Traits(1.4, 0.6, -4.5),
    "thin-film": Traits(1.6, 0.45, -2.0),
}

#: With no technology given, a fill factor below this marks a thin film. Of the CEC library's
#: 20,946 crystalline modules, 31 lie below it.
THIN_FILM_FILL_FACTOR = 0.68
