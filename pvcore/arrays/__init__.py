"""Modules wired together, under any light.

:mod:`.array` is the interface. Behind it, :mod:`.substrings` solves what one bypass diode spans,
:mod:`.strings` adds those in series, and :mod:`.peaks` adds strings in parallel and finds the
maxima. :mod:`.tracking` and :mod:`.energy` put an array to work.
"""
