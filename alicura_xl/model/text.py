"""Text in English and Spanish, kept side by side so that neither can be forgotten."""

from __future__ import annotations

from string import Formatter
from typing import Literal

Language = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")

_SWAP_MARKS = str.maketrans(",.", ".,")


class Text:
    """A phrase in both languages, with `str.format` fields.

    Users' words go in as fields, never into the template. A field may be another `Text`, a
    `Month`, a number (shown with the language's decimal mark) or a list of these.
    """

    __slots__ = ("en", "es", "fields")

    def __init__(self, en: str, es: str, /, **fields: object) -> None:
        self.en, self.es, self.fields = en, es, fields

    def render(self, language: Language) -> str:
        template = self.es if language == "es" else self.en
        if not self.fields:
            return template
        return "".join(
            literal + ("" if name is None else render(self.fields[name], language, spec or ""))
            for literal, name, spec, _ in Formatter().parse(template)
        )

    @property
    def opening(self) -> str:
        """The template of its first sentence, which tells one kind of message from another."""
        first = next(iter(self.fields.values()), None)
        return first.opening if self.en.startswith("{part") and isinstance(first, Text) else self.en

    def __str__(self) -> str:
        return self.render("en")

    def __repr__(self) -> str:
        return f"Text({str(self)!r})"


def render(value: object, language: Language, spec: str = "") -> str:
    """Show any field value. A float without a format gets as many digits as it needs."""
    if hasattr(value, "render"):  # a check against a Protocol would take most of the time
        return str(value.render(language))
    if isinstance(value, list):
        *others, last = [render(item, language, spec) for item in value] or [""]
        conjunction = "y" if language == "es" else "and"
        return f"{', '.join(others)} {conjunction} {last}" if others else last
    if isinstance(value, float | int) and not isinstance(value, bool):
        shown = format(value, spec) if spec or isinstance(value, int) else _plain(value)
        return shown.translate(_SWAP_MARKS) if language == "es" else shown
    return str(value)


def sentences(*parts: Text | None) -> Text:
    """Join the parts that are present with spaces."""
    fields = {f"part{index}": part for index, part in enumerate(parts) if part is not None}
    template = " ".join("{" + name + "}" for name in fields)
    return Text(template, template, **fields)


def _plain(number: float) -> str:
    if 0 < abs(number) < 1 or not abs(number) < 1e15:
        return format(number, ".4g")
    return format(number + 0.0, ",.2f").rstrip("0").rstrip(".")
