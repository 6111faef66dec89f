"""The Python API: load or build a case, run a job, get pandas tables, save."""

from alicura_xl.api.case import Case, Watcher
from alicura_xl.api.results import Comparison, Result, Solution

__all__ = ["Case", "Comparison", "Result", "Solution", "Watcher"]
