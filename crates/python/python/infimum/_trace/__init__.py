"""Turns an ordinary NumPy function into a formula, by calling it on symbols.

The modules form layers, and each imports only from those before it:

- `errors` and `tape`: refusals, and the list of nodes.
- `domains`, `algebra`, `formulas` and `special`: operations on single values.
- `arrays`, `linalg` and `functions`: NumPy's functions on plain arrays of objects.
- `selection`, `dispatch`, `array` and `scalar`: what the user's function holds.
- `libraries`, `sparse` and `twins`: what it finds under its global names.
- `evaluation`, `check` and `recording`: the call, and its comparison with the function.
"""

from .errors import TraceError
from .recording import Recording, Traced

__all__ = ["Recording", "TraceError", "Traced"]
