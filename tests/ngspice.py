"""Run a netlist in ngspice, the second opinion on circuits."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest


def simulate(circuit, analysis, *vectors):
    """The swept value and each of ``vectors``, as the rows of one array.

    ``circuit`` is a netlist without its title and ``.end``; ``analysis`` is a command such as
    ``"dc Vload 0 30 0.1"``; a vector is an expression such as ``"i(Vload)"``. The calling test
    is skipped where ngspice is missing, except in CI, where that is a failure.
    """
    if shutil.which("ngspice") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ngspice is not installed")
    control = [
        "set wr_singlescale",
        "set numdgt=15",
        analysis,
        f"wrdata results.txt {' '.join(vectors)}",
        "quit",
    ]
    deck = "\n".join(["test", circuit, ".control", *control, ".endc", ".end", ""])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.cir").write_text(deck, encoding="utf-8")
        run = subprocess.run(
            ["ngspice", "--no-spiceinit", "--batch", "deck.cir"],
            cwd=folder,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=120,
        )
        results = Path(folder, "results.txt")
        # ngspice exits with 0, and writes the points it has, when an analysis is cut short.
        if run.returncode or "aborted" in run.stderr or not results.exists():
            pytest.fail(f"ngspice failed:\n{run.stdout[-2000:]}\n{run.stderr[-2000:]}")
        return np.loadtxt(results, ndmin=2).T
