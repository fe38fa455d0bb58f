"""Turns an ordinary NumPy function into a formula, by calling it on symbols.

The modules form layers, and each imports only from those before it:

- `errors` and `tape`: refusals, and the list of nodes.
- `structure`, `algebra`, `arithmetic`, `domains`, `formulas` and `special`: operations on
  single values.
- `arrays`, `bulk`, `ufuncs`, `selection`, `linalg`, `reductions` and `functions`: NumPy's
  functions, on plain arrays of objects.
- `array` and `scalar`: what the user's function holds.
- `constructors`, `sparse`, `libraries`, `python` and `twins`: what it finds under its names.
- `foreign`, `evaluation`, `check` and `recording`: the call, and its comparison with the function.
"""

from .errors import TraceError
from .recording import Recording, Traced

__all__ = ["Recording", "TraceError", "Traced"]
