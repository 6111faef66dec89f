"""What an import cannot settle without the user."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal

from alicura_xl.model.cells import Cell
from alicura_xl.model.findings import Finding, InputError
from alicura_xl.model.text import Language, Text, sentences
from alicura_xl.read.cells.names import closest, did_you_mean, name_key

Argument = Literal["column", "sheet", "unit", "plant"]

_MOST_LISTED, _LONGEST = 40, 120
_PROMPTS: dict[Argument, Text] = {
    "column": Text("The file has several series.", "El archivo tiene varias series."),
    "sheet": Text(
        "Several sheets of the file have series.", "Varias hojas del archivo tienen series."
    ),
    "unit": Text("The file does not give its unit.", "El archivo no indica su unidad."),
    "plant": Text("The river has several plants.", "El río tiene varias centrales."),
}


class Question(InputError):
    """Ask `prompt`, and import again with one of `choices` as the keyword `argument`."""

    def __init__(
        self,
        argument: Argument,
        choices: Iterable[str],
        language: Language,
        cell: Cell | None = None,
        refused: str | None = None,
        causes: Sequence[Finding] = (),
    ) -> None:
        self.argument, self.choices = argument, tuple(choices)
        self.prompt, hint = _PROMPTS[argument], None
        if causes:
            self.prompt = Text(
                "The file leaves its unit unclear.", "El archivo no deja clara su unidad."
            )
        if refused is not None:
            self.prompt = Text(
                "“{name}” does not match exactly one of the choices.",
                "«{name}» no coincide con una sola de las opciones.",
                name=_listed(refused),
            )
            near = closest(refused, {name_key(name): name for name in self.choices[:1000]})
            hint = did_you_mean(_listed(near)) if near else None
        names = [f"“{_listed(name)}”" for name in self.choices[:_MOST_LISTED]]
        if len(self.choices) > _MOST_LISTED:
            names.append("…")
        cure = Text(
            "Choose one (--{argument} on the command line): {names}.",
            "Elija una (--{argument} en la línea de comandos): {names}.",
            argument=argument,
            names=", ".join(names),
        )
        super().__init__([*causes, Finding(sentences(self.prompt, cure, hint), cell)], language)


def _listed(name: str) -> str:
    """Cleans a name for a message, but hardly shortens it, since the user must type it back."""
    return " ".join("".join(c if c.isprintable() else " " for c in name[:_LONGEST]).split())
