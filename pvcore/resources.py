"""Where the data, the notebooks and the book's shared files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

#: The checkout, or the copy of its folders that the wheel carries.
ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"
BOOK = ROOT / "book"
