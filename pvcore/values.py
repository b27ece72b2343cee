"""Numbers in and out: scalars, arrays and Series are taken alike and given back in kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pvcore.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
#: A float, an array or a Series, whichever went in.
Values: TypeAlias = Any

# Elements in a block: small enough that a kernel's temporaries stay in the processor's cache.
BLOCK = 16000


def as_floats(name: str, value: Values) -> Floats:
    """``value`` as a float array, without a copy where it is one already."""
    try:
        if isinstance(value, pd.Series) and value.dtype.kind not in "cmM":
            return value.to_numpy(dtype=float, na_value=np.nan)
        if value is None or np.asarray(value).dtype.kind in "cmM":
            raise TypeError
        if isinstance(value, np.ma.MaskedArray):
            return np.asarray(np.ma.filled(value.astype(float), np.nan))
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or numbers, not {value!r:.60}.") from None


def refuse(name: str, values: Floats, wrong: NDArray[np.bool_], rule: str) -> None:
    """Raise an InputError that names the first element of ``values`` marked ``wrong``."""
    if wrong.any():
        position = np.unravel_index(wrong.argmax(), wrong.shape)
        where = f"[{', '.join(str(int(i)) for i in position)}]" if position else ""
        raise InputError(f"{name}{where} is {values[position]:g}, but it must be {rule}.")


@dataclass(frozen=True)
class Layout:
    """The broadcast shape of some inputs, and their index if any was a Series."""

    shape: tuple[int, ...]
    index: "pd.Index[Any] | None"

    @classmethod
    def of(cls, inputs: Mapping[str, Values]) -> "Layout":
        """The layout that the named ``inputs`` share, or an InputError if there is none."""
        shapes = {name: np.shape(value) for name, value in inputs.items()}
        indexes = {name: v.index for name, v in inputs.items() if isinstance(v, pd.Series)}
        index = next(iter(indexes.values()), None)
        if index is not None and not all(index.equals(other) for other in indexes.values()):
            raise InputError(f"{', '.join(indexes)} have different indexes. Align them first.")
        try:
            shape = np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
            raise InputError(f"These shapes do not broadcast together: {listed}.") from None
        return cls(shape, index if index is not None and shape == (len(index),) else None)

    def wrap(self, values: Values) -> Values:
        """``values`` as a float, an array of this shape, or a Series with this index."""
        if not self.shape:
            return float(values)
        if np.shape(values) != self.shape:
            values = np.broadcast_to(values, self.shape)
            values = values if self.index is None else values.copy()
        return values if self.index is None else pd.Series(values, index=self.index, copy=False)


def in_blocks(
    kernel: Callable[..., Sequence[Floats]], inputs: Sequence[Floats], outputs: int
) -> list[Floats]:
    """Apply an elementwise ``kernel`` to broadcast ``inputs``, one flat block at a time.

    Floating-point warnings are silenced: kernels meet infinities on purpose and check their
    own results.
    """
    shape = np.broadcast_shapes(*(array.shape for array in inputs))
    results = [np.empty(shape) for _ in range(outputs)]
    flags: Any = [["readonly"]] * len(inputs) + [["writeonly"]] * outputs
    blocks = np.nditer(
        [*inputs, *results], ["external_loop", "buffered", "zerosize_ok"], flags, buffersize=BLOCK
    )
    with blocks, np.errstate(all="ignore"):
        for block in blocks:
            answers = kernel(*block[: len(inputs)])
            for target, answer in zip(block[len(inputs) :], answers, strict=True):
                target[...] = answer
    return results
