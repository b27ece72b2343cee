"""Many datasheets at once."""

from typing import Any

import numpy as np
import pandas as pd

from pvcore import plausibility
from pvcore.diode import PARAMETERS
from pvcore.methods import default
from pvcore.values import Values


def extract_all(
    table: pd.DataFrame,
    method: str = "default",
    *,
    irradiance: Values = 1000.0,
    temp_cell: Values = 25.0,
    **options: Any,
) -> pd.DataFrame:
    """The five parameters of each row of ``table``, with ``problem`` and ``warnings``."""
    if method != "default" or options:
        raise NotImplementedError("extract_all serves only the default method.")
    given = table.reindex(columns=plausibility.REQUIRED + plausibility.OPTIONAL)
    columns = {str(k): pd.to_numeric(v, errors="coerce").to_numpy(float) for k, v in given.items()}
    problem = table.reindex(columns=["problem"])["problem"].to_numpy(object, copy=True)
    with np.errstate(all="ignore"):
        for rule in plausibility.FAULTS:
            for row in np.flatnonzero(rule.broken(columns) & pd.isna(problem)):
                problem[row] = rule.message({k: v[row] for k, v in columns.items()})
        law = default.solve({k: np.where(pd.isna(problem), v, np.nan) for k, v in columns.items()})
        found = dict(zip(PARAMETERS, law.parameters(irradiance, temp_cell), strict=True))
    return pd.DataFrame(found | {"problem": problem, "warnings": None}, index=table.index)
