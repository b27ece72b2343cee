"""The wheel, the environment files, and the order of imports."""

import ast
import json
import os
import subprocess
import sys
import tomllib

import pytest
import yaml
from uv import find_uv_bin

from pvcore.resources import NOTEBOOKS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
#: A file imports only from its own layer and from those after it.
LAYERS = [
    {"__init__", "__main__", "cli", "running", "classroom"},
    {"chapter", "reproduction", "contest", "plots"},
    {"files"},
    {"arrays", "measured"},
    {"methods"},
    {"datasheet", "plausibility", "units", "model", "laws", "family"},
    {"diode", "solver", "fast_solver", "roots", "values", "constants", "errors", "resources"},
]


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, **options)


def test_the_conda_environment_is_in_step():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    extras = ",".join(sorted(PROJECT["project"]["optional-dependencies"]))
    assert python == f"python{PROJECT['project']['requires-python']}"
    assert pip["pip"] == [f"-e .[{extras}]", *PROJECT["dependency-groups"]["dev"]]


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == PROJECT["project"]["version"]


def test_importing_pvcore_is_light():
    loaded = run(sys.executable, "-c", "import pvcore, sys; print(*sys.modules)").stdout.split()
    assert "pvcore.diode" in loaded
    assert not {"matplotlib", "pvlib", "IPython", "nbformat", "scipy.optimize"} & set(loaded)


def test_imports_run_one_way():
    depth = {name: place for place, layer in enumerate(LAYERS) for name in layer}
    upward = []
    for path in (ROOT / "pvcore").rglob("*.py"):
        own = depth[path.relative_to(ROOT / "pvcore").parts[0].removesuffix(".py")]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pvcore"):
                parts = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                upward += [f"{path.name}: {part}" for part in parts if depth.get(part, 0) < own]
    assert upward == []


@pytest.mark.skipif(os.name == "nt", reason="the paths of a Windows environment differ")
def test_the_wheel_works_outside_the_checkout(tmp_path):
    environment = tmp_path / "environment"
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    clean |= {"UV_PROJECT_ENVIRONMENT": str(environment), "VIRTUAL_ENV": str(environment)}

    def uv(*arguments):
        result = run(find_uv_bin(), *arguments, cwd=ROOT, env=clean)
        assert result.returncode == 0, result.stderr

    def install(*extras):
        locked = ("--frozen", "--no-dev", "--no-install-project", "--python", sys.executable)
        uv("sync", *locked, *extras)
        uv("pip", "install", "--no-deps", *tmp_path.glob("*.whl"))

    def pvcore(*arguments):
        return run(environment / "bin" / "pvcore", *arguments, cwd=tmp_path, env=clean)

    uv("build", "--wheel", "--out-dir", tmp_path)
    install()
    (bundled,) = environment.glob("lib/*/site-packages/pvcore/_bundled")
    assert not list(bundled.parents[1].glob("*jupyter*"))
    for path in (*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("assignments/*.ipynb")):
        assert (bundled / path.relative_to(ROOT)).is_file()
    assert "grade" in pvcore("--help").stdout
    row = json.loads(pvcore("extract", "KC200GT", "--format", "json").stdout)
    assert row["p_mp"] == pytest.approx(26.3 * 7.61)
    assert "0 regressions" in pvcore("check").stdout
    refused = pvcore("run", "single_diode", "--module", "SP70")
    assert (refused.returncode, "[run]" in refused.stderr) == (2, True)

    install("--extra", "run")
    report = pvcore("run", "single_diode", "--module", "SP70")
    assert report.returncode == 0, report.stderr
    assert "SP70" in (tmp_path / report.stdout.strip()).read_text("utf-8")
