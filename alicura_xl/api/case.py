"""A case in Python: load, build or change its inputs, and run a job on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from datetime import date
from difflib import get_close_matches
from inspect import signature
from math import nan
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from alicura_xl import jobs
from alicura_xl.api.results import Comparison, Result, Solution, outline
from alicura_xl.drawing.frames import series_frame
from alicura_xl.jobs import comparing
from alicura_xl.model.cells import Grids
from alicura_xl.model.layout import ACTUAL, BANDS, CURVE, LIMITS, TAILWATER, InputSheet
from alicura_xl.model.progress import Progress
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Language, Text
from alicura_xl.read.case import read_case
from alicura_xl.read.case_values import ByPlant, CaseValues, inflow_record, price_record
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.values import grids_from_values
from alicura_xl.report.outcome import Outcome
from alicura_xl.template.examples import example_grids
from alicura_xl.write.output import save_output

if TYPE_CHECKING:
    import pandas as pd
    import xlwings

# Called with the share done, from 0 to 1, and the step under way. Raise in it to cancel.
Watcher = Callable[[float, str], None]
_OneSeries = Iterable[float] | Mapping[Any, float]
_Series = _OneSeries | Mapping[str, _OneSeries]
_Rows = Iterable[Iterable[float] | Mapping[str, object]]
_Table = _Rows | Mapping[str, _Rows]


class Case:
    """The inputs of one plant or of a river of plants, read and checked.

    Make one with `load`, `example` or `build`. Each raises `InputError`, with every problem and its
    cell, if the inputs cannot be used. Then run `solve` or one of the four studies on it.

    A case never changes. `prices`, `settings` and its other inputs are copies, and `replace` makes
    a new case from changed ones.

    Example:
        >>> case = Case.example("paper")
        >>> round(case.solve().linear_benefit, 2)
        160346912.04
    """

    def __init__(self, _grids: Grids, _source: Path | None = None, /) -> None:
        self._grids = _grids
        self._case, self._source = read_case(_grids, open_future=True), _source

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"Cannot set {name!r}: a case never changes. {_advice(name)}")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<Case {outline(self._case)}>"

    @classmethod
    def load(cls, path: str | PathLike[str] | xlwings.Book) -> Case:
        """Read a case from a workbook.

        Args:
            path: An .xlsx or .xlsm file, or an `xlwings.Book` that is open in Excel. An open
                workbook is read with its unsaved edits; on a Mac, it is saved first.

        Example:
            >>> Case.example("plant").save("alicura.xlsx")
            >>> Case.load("alicura.xlsx").months[0]
            '1994-04'
        """
        if not hasattr(path, "sheets"):
            return cls(load_grids(Path(path)), Path(path).resolve())
        from alicura_xl.excel.open_book import file_of, load_open_book

        return cls(load_open_book(path), file_of(path))

    @classmethod
    def example(
        cls,
        name: Literal["paper", "printed", "plant", "limay"] = "paper",
        language: Language = "en",
    ) -> Case:
        """One of the examples that come with the package.

        Args:
            name: "paper" is the Alicurá case as its authors ran it, and "printed" as they printed
                it. "plant" is Alicurá with its real curve, and "limay" a river of five plants.
            language: "en" or "es", for the sheets and the messages.
        """
        return cls(example_grids(name, language))

    @classmethod
    def build(
        cls,
        *,
        start: str | date | None = None,
        prices: _Series,
        inflows: _Series,
        curve: _Rows | Mapping[str, _Rows],
        settings: Mapping[str, object],
        limits: Iterable[Mapping[str, object]] = (),
        bands: Iterable[Mapping[str, object]] = (),
        history: _Series = (),
        actual: Iterable[Mapping[str, object]] = (),
        tailwater: _Rows | Mapping[str, _Rows] = (),
        plants: Iterable[Mapping[str, object]] = (),
    ) -> Case:
        """Make a case from Python values, without a workbook.

        Settings and columns have the workbook's names in snake_case, with the unit in brackets if
        it is not the default one, as in "minimum_release (m³/s)". For a river, `inflows`,
        `history`, `curve`, `tailwater` and optionally `prices` are mappings by the plant's name,
        and the other rows have a key "plant".

        A pandas series with a date index goes by its dates, and is refused if they are not the
        plan's periods. A data frame may stand for any table, or for a river's series by plant.

        Args:
            start: The first month, such as "2030-01", or the first day of a weekly or daily plan.
                Without it, the plan starts at the first date that has a price and an inflow.
            prices: One for each period from `start`, in $/MWh. With dates, they may be hourly.
            inflows: One for each period from `start`, in hm³.
            curve: Rows of level (m), volume (hm³) and optionally efficiency (MWh/hm³).
            settings: Those of the sheet Settings, such as "initial_volume" and "installed_power".
            limits: The rows of the sheet Limits, each a mapping.
            bands: The rows of the sheet Price bands, each a mapping.
            history: The inflows of the periods just before `start`, in hm³, for the studies.
            actual: The rows of the sheet Actual, each a mapping, for `retrospective`.
            tailwater: Rows of flow (m³/s) and tailwater level (m).
            plants: The rows of the sheet Plants, each a mapping. They make the case a river.

        Example:
            >>> case = Case.build(
            ...     start="2030-01",
            ...     prices=[10, 20],
            ...     inflows=[0, 0],
            ...     curve=[(100, 0, 1), (110, 100, 1)],
            ...     settings={"initial_volume": 50, "maximum_turbined_volume": 30},
            ... )
            >>> case.solve().nonlinear_benefit  # 20 hm³ at 10 $/MWh, and 30 at 20
            800.0
        """
        return cls(
            grids_from_values(
                start=start,
                prices=prices,
                inflows=inflows,
                curve=curve,
                settings=settings,
                limits=limits,
                bands=bands,
                history=history,
                actual=actual,
                tailwater=tailwater,
                plants=plants,
            )
        )

    def replace(
        self,
        *,
        prices: _Series | None = None,
        inflows: _Series | None = None,
        settings: Mapping[str, object] | None = None,
        limits: _Table | None = None,
        bands: _Table | None = None,
        history: _Series | None = None,
        curve: _Table | None = None,
        tailwater: _Table | None = None,
        actual: _Table | None = None,
        plant_settings: Mapping[str, Mapping[str, object]] | None = None,
    ) -> Case:
        """Make a new case with some inputs changed, and all the others as they are.

        Each argument takes what the property of its name gives, or the forms of `build`. A river's
        may be a mapping by plant, which changes only the plants that it names.

        Args:
            prices: A list for the whole horizon, or a series or a mapping by date for only those
                periods. Hourly prices are scaled to a period's new mean.
            inflows: Likewise, in hm³, whatever unit the workbook has.
            settings: They are merged with the case's, and None clears one. A new level clears the
                volume that states the same thing, and the other way round.
            limits: All the rows of Limits. An empty list removes them.
            bands: All the rows of Price bands.
            history: A list or a series in place of the whole history, or a mapping by date that
                changes only those periods.
            curve: All the rows of the curve.
            tailwater: All the rows of Tailwater.
            actual: All the rows of Actual.
            plant_settings: A river's settings by plant, merged like `settings`.

        Raises:
            InputError: A value is faulty, or names a setting, a plant or a date that has no place
                in the case.

        Example:
            >>> case = Case.example("plant")
            >>> dearer = case.replace(prices={"1994-08": 45}, settings={"discount_rate": 8})
            >>> float(dearer.prices["1994-08"]), dearer.settings["discount_rate"]
            (45.0, 8.0)
        """
        from alicura_xl.read.replacing.case import replaced

        given = {
            "prices": prices,
            "inflows": inflows,
            "settings": settings,
            "limits": limits,
            "bands": bands,
            "history": history,
            "curve": curve,
            "tailwater": tailwater,
            "actual": actual,
            "plant_settings": plant_settings,
        }
        named = {name: value for name, value in given.items() if value is not None}
        new = copy(self)
        new._grids, new._case = replaced(self._case, self._grids, named)
        return new

    @property
    def prices(self) -> pd.Series | pd.DataFrame:
        """Each period's mean price per MWh. If a river's plants differ, each has a column."""
        record = price_record(self._case)
        frame = self._over_horizon(record)
        is_shared = all(frame[name].equals(frame.iloc[:, 0]) for name in record)
        return frame.iloc[:, 0].rename("price") if is_shared else frame

    @property
    def inflows(self) -> pd.Series | pd.DataFrame:
        """Each period's inflow in hm³, or NaN if it is still to come. A river has a column a plant.

        They are totals where the setting "inflows" says so.
        """
        return self._as_inflows(self._over_horizon(inflow_record(self._case)))

    @property
    def history(self) -> pd.Series | pd.DataFrame:
        """The recorded inflows before and after the horizon, in the form of `inflows`."""
        planned = set(self._case.spans)
        record = {
            name: {span: value for span, value in own.items() if span not in planned}
            for name, own in inflow_record(self._case).items()
        }
        return self._as_inflows(series_frame(record, self._case.spans[0]))

    @property
    def settings(self) -> pd.Series:
        """The settings that are filled in, in their default units unless the key names another.

        A river's are those of the whole river. See `plant_settings` for the others.
        """
        import pandas as pd

        return pd.Series(CaseValues(self._case).settings, dtype=object, name="settings")

    @property
    def plant_settings(self) -> pd.DataFrame:
        """A row for each plant, with the plant that it flows into and its own settings."""
        import pandas as pd

        by_plant = CaseValues(self._case).plant_settings
        names = list(by_plant)
        rows = [
            {"flows_into": None if into is None else names[into], **own}
            for into, own in zip(self._case.flows_into, by_plant.values(), strict=True)
        ]
        return pd.DataFrame(rows, index=pd.Index(names, name="plant"))

    @property
    def curve(self) -> pd.DataFrame:
        """The rows of the curve: level (m), volume (hm³), and its other columns that are given."""
        return self._table(CURVE, "level", "volume")

    @property
    def tailwater(self) -> pd.DataFrame:
        """The rows of Tailwater: flow (m³/s) and level (m)."""
        return self._table(TAILWATER, "flow", "level")

    @property
    def limits(self) -> pd.DataFrame:
        """The rows of Limits. A column's name has its unit, where that is not the default."""
        return self._table(LIMITS, "month")

    @property
    def bands(self) -> pd.DataFrame:
        """The rows of Price bands. Bands that are made from hourly prices are not among them."""
        return self._table(BANDS, "band", "hours_a_day", "price_factor")

    @property
    def actual(self) -> pd.DataFrame:
        """The rows of Actual, with units as in `limits`."""
        return self._table(ACTUAL, "month", "turbined", "spilled", "volume")

    def _over_horizon(self, record: ByPlant) -> pd.DataFrame:
        spans = self._case.spans
        planned = {name: {s: own.get(s, nan) for s in spans} for name, own in record.items()}
        return series_frame(planned, spans[0])

    def _as_inflows(self, frame: pd.DataFrame) -> pd.Series | pd.DataFrame:
        case = self._case
        if not case.is_river:
            return frame.iloc[:, 0].rename("inflow")
        # The total at a plant that has none of its own only follows from those above it.
        return frame[[p.name for p in case.plants if p.has_inflow or not case.inflows_are_totals]]

    def _table(self, sheet: InputSheet, *when_empty: str) -> pd.DataFrame:
        import pandas as pd

        rows = CaseValues(self._case).table(sheet)
        return pd.DataFrame(rows, columns=None if rows else list(when_empty))

    @property
    def months(self) -> list[str]:
        """The month in which each period starts, as "1994-04"."""
        return [span.month.iso for span in self._case.spans]

    @property
    def periods(self) -> list[str]:
        """Each period's first day, as "2025-01-06"."""
        return [span.first.isoformat() for span in self._case.spans]

    @property
    def plants(self) -> list[str]:
        """A river's names, each before the one that it flows into. Empty for a single plant."""
        return [plant.name for plant in self._case.plants] if self._case.is_river else []

    def solve(self, *, progress: Watcher | None = None) -> Solution:
        """Find the plan that earns most, with its water values and sensitivity ranges.

        It takes every price and inflow of the horizon as known.

        Args:
            progress: Called now and then with the share done, from 0 to 1, and the name of the
                step under way. Raise an exception in it to cancel.

        Raises:
            InfeasibleError: No plan meets the limits. Its `cures` say what to type in which cell.
        """
        return Solution(self, self._run("solve", progress))

    def rule(self, *, progress: Watcher | None = None) -> Result:
        """Fit the operating rule to past inflows, and recommend the first period's release.

        It needs the price and the inflow of the first period only. `progress` is as for `solve`.

        Example:
            >>> Case.example("plant").rule().table_names
            ['targets', 'water_values', 'releases', 'inflow_model', 'inputs', 'inputs_by_period']
        """
        return Result(self, self._run("rule", progress))

    def scenarios(self, *, progress: Watcher | None = None) -> Result:
        """Solve the horizon with each past sequence of inflows, and at each price factor.

        The table "spread" has the range of benefits. `progress` is as for `solve`.
        """
        return Result(self, self._run("scenarios", progress))

    def backtest(self, *, progress: Watcher | None = None) -> Result:
        """Test the operating rule on past inflows, against keeping full and perfect foresight.

        The table "runs" has each past sequence's benefits. `progress` is as for `solve`.
        """
        return Result(self, self._run("backtest", progress))

    def retrospective(self, *, progress: Watcher | None = None) -> Result:
        """Compare the real operation, from the sheet Actual, with the plans and the rule.

        It takes one plant, and refuses a river. `progress` is as for `solve`.
        """
        return Result(self, self._run("retrospective", progress))

    def compare(self, other: Case, *, progress: Watcher | None = None) -> Comparison:
        """Solve this case, A, and another, B, and find what differs in their inputs and plans.

        Every change is B's figure less A's. `progress` is as for `solve`.

        Raises:
            InputError: The horizons or the currencies differ.
            InfeasibleError: One case has no plan. The error's `side` is "A" or "B".
        """
        if not isinstance(other, Case):
            raise TypeError("compare takes another Case; use Case.load for a workbook")

        a, b = comparing.read_both(
            comparing.in_memory(self._grids, self._source, other._source),
            comparing.in_memory(other._grids, other._source, self._source),
        )
        return Comparison(self, comparing.compare(a, b, self._progress(progress)), other)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the inputs as a workbook.

        Args:
            path: An .xlsx file. The one that the case was loaded from is refused.
        """
        save_output([], self._case.grids, Path(path), self._source, self._case.language)

    def _progress(self, watcher: Watcher | None) -> Progress:
        def progress(done: float, step: Text) -> None:
            if watcher:
                watcher(float(done), step.render(self._case.language))

        return progress

    def _run(self, job: str, watcher: Watcher | None) -> Outcome:
        case = self._case
        if case.is_open:  # the reader says if this job can do without
            case = jobs.read_for(job, self._grids)
        return jobs.run(job, case, self._progress(watcher))


def _advice(name: str) -> str:
    """Says which call makes the change that setting this attribute was meant to."""
    if name in SETTINGS and name != "inflows":
        return f"Use case.replace(settings={{{name!r}: ...}}), which returns a new case."
    known = [key for key in signature(Case.replace).parameters if key != "self"]
    if near := get_close_matches(name, known, 1):
        return f"Use case.replace({near[0]}=...), which returns a new case."
    return f"case.replace() returns a new case, with other {', '.join(known)}."
