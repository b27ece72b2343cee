"""Give each computed figure the caption that follows it as its alternative text."""

from docutils import nodes
from sphinx.application import Sphinx


def _describe(app: Sphinx, tree: nodes.document, page: str) -> None:
    for image in tree.findall(nodes.image):
        following = image.next_node(nodes.paragraph, ascend=True)
        if "alt" not in image and following is not None:
            image["alt"] = " ".join(following.astext().split())


def setup(app: Sphinx) -> dict[str, bool]:
    """Run once the notebook's outputs are in the page."""
    app.connect("doctree-resolved", _describe)
    return {"parallel_read_safe": True}
