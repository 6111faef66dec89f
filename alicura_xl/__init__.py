"""Plan a hydropower reservoir from Excel, the command line or Python.

Start from `Case`: load, build or take an example, and then solve it or run a study.

    >>> from alicura_xl import Case
    >>> solution = Case.example("paper").solve()
    >>> solution.proven
    True

The names in `__all__` are the Python API. Submodules are internal, except for
`alicura_xl.udfs.for_xlwings`.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from alicura_xl.api import Case, Comparison, Result, Solution
    from alicura_xl.model.findings import AlicuraError, InfeasibleError, InputError, SolverError

__version__ = "1.1.0"
__all__ = [
    "AlicuraError",
    "Case",
    "Comparison",
    "InfeasibleError",
    "InputError",
    "Result",
    "Solution",
    "SolverError",
]

# A wheel holds `udfs` and `workbook` inside this package; in a checkout they stand beside it.
if not os.path.isdir(os.path.join(__path__[0], "workbook")):
    __path__.append(os.path.dirname(__path__[0]))


def __dir__() -> list[str]:
    """The API, which `dir()` and `help()` would otherwise miss until it has been used."""
    return [*__all__, *(name for name in globals() if name.startswith("__"))]


def __getattr__(name: str) -> object:
    """Loads the API on first use, so that Excel and the command line import only what they need."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".model.findings" if "Error" in name else ".api", __name__), name)
