"""Tables as pandas data frames."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING

from alicura_xl.drawing.table import Table
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, render

if TYPE_CHECKING:
    import pandas as pd

_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


def data_frame(table: Table, language: Language) -> pd.DataFrame:
    """Columns go by key, the same in every language. Spans are pandas periods."""
    import pandas as pd  # slow to import, and only the Python API needs it

    def convert(value: object) -> object:
        if isinstance(value, Span):
            return pd.Period(value.first, freq=_frequency(value))
        return value if value is None or isinstance(value, Real) else render(value, language)

    return pd.DataFrame({c.key: [convert(value) for value in c.values] for c in table.columns})


def series_frame(columns: Mapping[str, Mapping[Span, float]], anchor: Span) -> pd.DataFrame:
    """Series side by side, on an index of periods in step with `anchor`."""
    import pandas as pd

    spans = sorted(set[Span]().union(*columns.values()), key=lambda span: span.first)
    index = pd.PeriodIndex([span.iso for span in spans], freq=_frequency(anchor), name="period")
    values = {name: [own.get(span) for span in spans] for name, own in columns.items()}
    return pd.DataFrame(values, index=index, dtype=float)


def _frequency(span: Span) -> str:
    week = f"W-{_WEEKDAYS[span.last.weekday()]}"  # pandas names a week by its last day
    return {"month": "M", "week": week, "day": "D"}[span.step]
