"""What the jobs give in Python: a sentence, pandas tables, charts and sheets."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from alicura_xl.drawing.frames import data_frame
from alicura_xl.model.case import PlanningCase
from alicura_xl.report.json_data import plain
from alicura_xl.report.outcome import Outcome
from alicura_xl.write.file import save_workbook
from alicura_xl.write.output import refuse_source, save_output

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from alicura_xl.api.case import Case


class Result:
    """What `solve` or a study gave. `str()` of it is the summary that the command line prints.

    Example:
        >>> from alicura_xl import Case
        >>> result = Case.example("paper").solve()
        >>> len(result.table("VI"))  # the plan, with a row for each month
        24
        >>> result.save("results.xlsx")
    """

    def __init__(self, _case: Case, _outcome: Outcome, /) -> None:
        self._case, self._source, self._outcome = _case._case, _case._source, _outcome

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(
                f"Cannot set {name!r}: a result never changes. Make a new case with "
                "case.replace(...), and run the job on that."
            )
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        parts = [outline(self._case), *self._figures(), f"warnings: {len(self._outcome.warnings)}"]
        return f"<{type(self).__name__} {'; '.join(parts)}>"

    def _figures(self) -> list[str]:
        return [f"tables: {', '.join(self.table_names)}"]

    def __str__(self) -> str:
        return self._outcome.message.render(self._case.language)

    @property
    def warnings(self) -> list[str]:
        """The doubts that bear on this result, each with its cell where it has one."""
        return [finding.render(self._case.language) for finding in self._outcome.warnings]

    @property
    def table_names(self) -> list[str]:
        """The names that `table` takes."""
        return list(self._outcome.tables)

    def table(self, name: str) -> pd.DataFrame:
        """One of the results as a pandas data frame, with the same columns in either language.

        Args:
            name: One of `table_names`, such as "VI" for the plan or "V" for the water values.
        """
        if name not in self._outcome.tables:
            raise KeyError(f"No table {name!r}; choose one of {self.table_names}")
        return data_frame(self._outcome.tables[name](), self._case.language)

    def plot(self) -> Figure:
        """Draw the charts of Summary, or those of a study, and return the matplotlib figure.

        It needs matplotlib, which is the optional extra "plot".
        """
        from alicura_xl.write.figure import figure_of

        return figure_of(self._outcome.sheets, self._case.language)

    def to_dict(self) -> dict[str, Any]:
        """The results as plain values: the object that the command line prints with `--json`."""
        return plain(self._outcome.data)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result sheets, followed by the inputs, as a workbook.

        Args:
            path: An .xlsx file. The one that the case was loaded from is refused.
        """
        case = self._case
        save_output(self._outcome.sheets, case.grids, Path(path), self._source, case.language)


class Solution(Result):
    """What `Case.solve` gave. Benefits are in the prices' currency, after any discounting."""

    def _figures(self) -> list[str]:
        proof = "proven best" if self.proven else f"upper bound {self.upper_bound:,.0f}"
        return [f"benefit {self.nonlinear_benefit:,.0f} {self._case.currency}, {proof}"]

    @property
    def linear_benefit(self) -> float:
        """The best benefit of the linear model, in which the efficiency is constant."""
        return float(self._outcome.data["linear"]["benefit"])

    @property
    def nonlinear_benefit(self) -> float:
        """The benefit of the best plan found when the efficiency depends on the level."""
        return float(self._outcome.data["nonlinear"]["benefit"])

    @property
    def upper_bound(self) -> float:
        """A benefit that no plan of the nonlinear model can exceed."""
        return float(self._outcome.data["nonlinear"]["upper_bound"])

    @property
    def proven(self) -> bool:
        """Whether the nonlinear benefit is within 1e-6 of its upper bound."""
        return bool(self._outcome.data["nonlinear"]["proven"])


class Comparison(Result):
    """What `Case.compare` gave. Its tables are "totals", "differences" and "plans"."""

    def __init__(self, _case: Case, _outcome: Outcome, _other: Case, /) -> None:
        super().__init__(_case, _outcome)
        self._other_source = _other._source

    @property
    def benefit_change(self) -> float:
        """B's nonlinear benefit less A's."""
        return float(self._outcome.data["benefit_change"])

    @property
    def within_gaps(self) -> bool:
        """Whether the change is no larger than the two plans' gaps, and so may not be real."""
        return bool(self._outcome.data["within_gaps"])

    def save(self, path: str | PathLike[str]) -> None:
        """Write the comparison's sheets as a workbook.

        Args:
            path: An .xlsx file. Those that the two cases were loaded from are refused.
        """
        for source in (self._source, self._other_source):
            refuse_source(Path(path), source, self._case.language)
        save_workbook(self._outcome.sheets, Path(path), self._case.language)


def outline(case: PlanningCase) -> str:
    """A case in a few words, for a `repr`."""
    spans, names = case.spans, ", ".join(plant.name for plant in case.plants)
    what = f"river of {names}" if case.is_river else names or "one plant"
    steps = spans[0].step + ("s" if len(spans) > 1 else "")
    return f"{what}: {len(spans)} {steps} from {spans[0].iso}"
