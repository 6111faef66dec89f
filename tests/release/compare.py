"""Sets what is seen today against a record. Additions pass; all else is a difference."""

import math
from itertools import takewhile
from typing import NamedTuple

from openpyxl.utils import coordinate_to_tuple, get_column_letter

ANY = "*"  # in a record, a place whose content is free: a note, a message or a blank

# This is also all that the proof promises of `gap` and `upper_bound`, so they need no other rule.
TOLERANCE = 1e-6

_FINDINGS = ("warnings", "errors")
_BINDING_LIMITS = ("limits", "Limit values", "Valor de los límites")
_MISSING = "(nothing)"


class Difference(NamedTuple):
    place: str
    recorded: object
    today: object
    is_result: bool  # a result may be corrected; names and positions may not

    def __str__(self):
        return f"{self.place}: recorded {self.recorded!r:.100}, today {self.today!r:.100}"


def pinned(seen, key=""):
    """The part of what was seen that makes a new record."""
    if key in _FINDINGS and isinstance(seen, list):
        return [pinned(_finding(finding)) for finding in seen]
    if _is_table(seen):
        return _pinned_rows({"1": seen["1"]} if key == "checks" else seen)
    if isinstance(seen, dict):
        return {name: pinned(value, name) for name, value in seen.items()}
    if isinstance(seen, list):
        return [pinned(value) for value in seen]
    return float(f"{seen:.9g}") if isinstance(seen, float) else seen


def first_record(seen):
    """A new record. Its words are the texts that the rest of it leaves free."""
    record = pinned({key: value for key, value in seen.items() if key != "words"})
    if "words" in seen:
        record["words"] = _free_words(seen["words"], record.get("sheets", {}))
    return record


def _free_words(words, sheets):
    def is_free(sheet, address):
        if sheet not in sheets:
            return True
        row, column = coordinate_to_tuple(address)
        return sheets[sheet].get(str(row), [])[column - 1 : column] in ([], [ANY])

    return {
        sheet: {address: text for address, text in texts.items() if is_free(sheet, address)}
        for sheet, texts in words.items()
    }


def compare(recorded, today):
    """The differences, and the record with today's results in the recorded places."""
    differences = []
    promised = {key: value for key, value in recorded.items() if key != "words"}
    record = _walk(promised, today, ("",), differences)
    if "words" in recorded:  # not promised, but they should never change unnoticed
        changed = []
        _walk(recorded["words"], today["words"], ("words",), changed)
        differences += [difference._replace(is_result=True) for difference in changed]
        words = _free_words(today["words"], record.get("sheets", {}))
        record["words"] = words if changed else recorded["words"]
    return differences, record


def _walk(recorded, today, path, differences):
    if recorded == ANY:
        return ANY
    if isinstance(recorded, dict) and isinstance(today, dict):
        if path[-1] in _BINDING_LIMITS and _is_table(recorded):
            return _binding_limits(recorded, today, path, differences)
        if _only_made_optional(recorded, today):
            today = today | {"required": recorded["required"]}
        return {
            key: _walk(value, today.get(key, _MISSING), (*path, key), differences)
            for key, value in recorded.items()
        }
    if isinstance(recorded, list) and isinstance(today, list):
        if path[-1] in _FINDINGS:
            return _findings(recorded, today, path, differences)
        padded = today + [_MISSING] * len(recorded)
        return [_walk(v, padded[i], (*path, i), differences) for i, v in enumerate(recorded)]
    if _same(recorded, today):
        return recorded
    # In the JSON an infinite number is null, but in a table a blank is a number gone.
    is_result = all(_is_number(v) or (v is None and "json" in path) for v in (recorded, today))
    is_result &= path[-1] != "exit"
    differences.append(Difference(_place(path), recorded, today, is_result))
    return pinned(today) if is_result else recorded


def _only_made_optional(recorded, today):
    """Whether a signature differs in what it requires only by arguments that now have a default."""
    if not all(isinstance(one.get("required"), str) for one in (recorded, today)):
        return False
    before, now = set(recorded["required"].split()), set(today["required"].split())
    return now <= before and before - now <= set(today.get("defaults", ()))


def _findings(recorded, today, path, differences):
    """In any order and among others. One that a corrected result no longer earns is dropped."""
    left, kept = list(today), []
    for finding in recorded:
        here = [f for f in left if not compare(finding | {"amount": ANY}, f)[0]]
        match = next((f for f in here if not compare(finding, f)[0]), None)
        if match:
            kept.append(finding)
        else:
            match = here[0] if here else None
            differences.append(Difference(_place(path), finding, match or _MISSING, True))
            kept += [pinned(_finding(match))] if match else []
        if match:
            left.remove(match)
    differences += [
        Difference(_place((*path, key)), ANY, _MISSING, False)
        for key in (recorded[0] if recorded else ())
        if any(key not in finding for finding in today)
    ]
    return kept


def _binding_limits(recorded, today, path, differences):
    """Which limits bind is itself a result, so only the headers are beyond correction."""
    headers = dict(takewhile(lambda item: not any(map(_is_number, item[1])), recorded.items()))
    found = []
    for number, row in recorded.items():
        into = differences if number in headers else found
        _walk(row, today.get(number, _MISSING), (*path, number), into)
    differences += [difference._replace(is_result=True) for difference in found]
    width = max(map(len, headers.values()))
    rows = {n: row[:width] for n, row in pinned(today).items() if n not in headers}
    return headers | rows if found else recorded


def _finding(finding):
    return {key: ANY if key == "message" or v is None else v for key, v in finding.items()}


def _pinned_rows(rows):
    """Of each run of rows that holds numbers: its headers, its rows' labels and the numbers."""
    runs, kept = [{}], {}
    for number, row in rows.items():
        if any(value is not None for value in row):
            runs[-1][number] = row
        else:
            runs.append({})
    for run in runs:
        if len(rows) > 1 and not any(_is_number(v) for row in run.values() for v in row):
            continue
        in_body = False
        for number, row in run.items():
            last = max((i for i, value in enumerate(row) if _is_number(value)), default=None)
            in_body |= last is not None
            cells = [
                pinned(value) if _is_number(value) or _is_label(value, i, last) else ANY
                for i, value in enumerate(row)
            ]
            while cells and cells[-1] == ANY:
                cells.pop()
            if in_body or len(cells) > 1:  # a lone text above the headers is a heading
                kept[number] = cells
    return kept


def _is_label(value, index, last_number):
    if not isinstance(value, str):
        return False
    if last_number is not None:
        return index < last_number
    return not (value.endswith(".") and " " in value)  # a sentence is a note


def _is_table(value):
    return isinstance(value, dict) and bool(value) and all(map(str.isdigit, value))


def _is_number(value):
    return value in ("∞", "−∞") or (isinstance(value, int | float) and not isinstance(value, bool))


def _same(recorded, today):
    if all(_is_number(value) and not isinstance(value, str) for value in (recorded, today)):
        return math.isclose(recorded, today, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return type(recorded) is type(today) and recorded == today


def _place(path):
    *start, row, column = ("", *path)
    if isinstance(row, str) and row.isdigit():
        path = (*start, f"{get_column_letter(column + 1)}{row}")
    return "/".join(map(str, path)).lstrip("/")
