"""What pvcore raises and warns with. Every message says what is wrong and what to do."""

import inspect
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path


class InputError(ValueError):
    """A value, name or file that cannot be right."""


class ExtractionError(RuntimeError):
    """A valid datasheet or curve that the chosen method cannot serve."""


class PVCoreWarning(UserWarning):
    """A result that was delivered but deserves a second look."""


def warn(messages: Iterable[str]) -> None:
    """Issue each message as a :class:`PVCoreWarning`, at the caller's line outside pvcore."""
    package = str(Path(__file__).parent)
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, PVCoreWarning, stacklevel=level)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among ``known``, with the nearest ones suggested."""
    from rapidfuzz import fuzz, process, utils

    choices = list(known)
    matches = process.extract(
        str(name)[:200],
        choices,
        scorer=fuzz.WRatio,
        processor=utils.default_process,
        score_cutoff=65,
        limit=3,
    )
    message = f"Unknown {kind} {name!r}."
    if matches:
        message += f" Did you mean {' or '.join(repr(match[0]) for match in matches)}?"
    if 0 < len(choices) <= 20:
        message += f" The choices are: {', '.join(choices)}."
    return InputError(message)


def check_name(kind: str, name: object, known: Collection[str]) -> None:
    """Raise :func:`unknown_name` unless ``name`` is one of ``known``."""
    if not (isinstance(name, str) and name in known):
        raise unknown_name(kind, name, known)
