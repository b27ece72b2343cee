"""Drop Thebe's scripts: they name another host, and the theme declares them twice."""

from typing import Any

from sphinx.application import Sphinx


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    scripts = context["script_files"]
    texts = [f"{script.filename} {script.attributes.get('body', '')}" for script in scripts]
    scripts[:] = [s for s, text in zip(scripts, texts, strict=True) if "thebe" not in text.lower()]


def setup(app: Sphinx) -> dict[str, bool]:
    """Run after the extensions that add the scripts."""
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True}
