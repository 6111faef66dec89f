"""Finds the phrases of a text that name a unit, a multiplier or a time.

Titles, notes, headers, number formats, sheet names and the preamble of a file are all scanned here.
A text is cut into clauses. In each, the longest run of words that makes a unit is a phrase, and the
words before it are its subject. Any word beside it that the vocabulary lacks is kept with it, so
that the user can be told.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from alicura_xl.model import vocabulary
from alicura_xl.model.unit_parser import POWER_OF_TEN, UNIT_NAMES, parse_unit
from alicura_xl.model.units import COUNTS, Unit, without_accents
from alicura_xl.read.cells.dates import MONTH_NAMES
from alicura_xl.read.cells.names import fold, kinds_in

LONGEST_NOTE = 1000  # characters
_MOST_WORDS = 7  # of one unit
_MOST_SUBJECT_WORDS = 4  # a clause with more is prose
_TOKEN = re.compile(r"[()\[\],;:=]|(?:[^\s()\[\],;:=]|(?<=[0-9]),(?=[0-9]))+")
_SENTENCE_END = re.compile(r"[;\n]|(?<=[\w)]{2})\.\s+(?=[A-ZÁÉÍÓÚ])|\s[-–—]\s")
_NUMBER = re.compile(r"[-+~≈]?[0-9][0-9.,]*")
_POWER_OF_TEN = re.compile(rf"(?i){POWER_OF_TEN}")
_ANY_MULTIPLE = re.compile(
    r"(?i)[x×*]1[0-9.,]*(\S+)?|10[²³⁴⁵⁶⁷⁸⁹⁻^]\S*|['’]000s?|000s|1e[-+]?[0-9]"
)
_DATE_FORMAT = re.compile(r"(?i)\b(dd|yy(yy)?|aa(aa)?|hh)\b")
_BREAKS = frozenset(",;:=")
_OPENERS = vocabulary.LEAD_INS - _BREAKS
_CLOSERS = frozenset(",;)]")


class Phrase(NamedTuple):
    """Words that name a unit, a multiplier or a time."""

    text: str
    unit: Unit | None = None  # what they mean, if they are a unit that can be converted
    time: str = ""  # for a time that stands apart from any unit: "day", "week" and so on
    rest: str = ""  # the words that go with the unit and are not understood
    subject: tuple[str, ...] = ()  # folded; empty where it speaks of all the values
    is_statement: bool = True  # its clause does nothing but give the unit: "Volumes in TAF"
    is_about_source: bool = False  # "Converted from flows in m³/s"
    is_whole_text: bool = False  # the cell says nothing else
    has_comma: bool = False  # so that its other words may be a remark of their own

    @property
    def is_plain(self) -> bool:
        """Whether there can be no doubt of what the cell says, so that it may stop a run."""
        words = fold(self.text).split()
        is_simple = len(words) <= 2 and vocabulary.MULTIPLIERS.keys().isdisjoint(words)
        is_foreign = len(self.text) > 2 and self.text.isalnum() and is_foreign_unit(self.text)
        is_sure = is_simple and not self.unit.per if self.unit else is_foreign
        is_alone = self.is_whole_text and not self.has_comma
        return is_alone and self.is_statement and is_sure and not self.rest

    @property
    def is_currency(self) -> bool:
        """Whether it is a currency alone, which is then taken to be per MWh."""
        return self.unit is not None and self.unit.symbol == f"{self.text}/MWh"

    @property
    def is_adjective(self) -> bool:
        """Whether it is a time such as "annual", which may describe anything."""
        return fold(self.text) in vocabulary.TIME_ADJECTIVES

    def speaks_of(self, *names: str) -> bool:
        """Whether its subject is everything, or only words of these names, in either number."""
        own = set(fold(" ".join(names)).split())
        return all(own & {word, word[:-1], word[:-2], f"{word}s"} for word in self.subject)


class _Span(NamedTuple):
    """The tokens of one phrase."""

    start: int
    end: int  # the first token after it
    unit: Unit | None = None
    is_amount: bool = False  # it follows a number, as in "a plant of 1000 MW", and so says nothing
    time: str = ""


@lru_cache(maxsize=2048)
def phrases_in(text: str) -> tuple[Phrase, ...]:
    if len(text) > LONGEST_NOTE:
        return tuple(p for part in _SENTENCE_END.split(text)[:50] for p in _of_long(part))
    text = text.replace("_", " ").removeprefix("(*)").strip("*†#. ")
    sentences = [_Sentence(part) for part in _SENTENCE_END.split(text)]
    found = [phrase for sentence in sentences for phrase in sentence.phrases()]
    if len(found) == len(sentences) == 1:
        return (found[0]._replace(is_whole_text=True, has_comma=", " in text),)
    return tuple(found)


def _of_long(sentence: str) -> Iterator[Phrase]:
    return (one._replace(is_whole_text=False) for one in phrases_in(sentence[:LONGEST_NOTE]))


def is_foreign_unit(text: str) -> bool:
    """Whether this is surely a unit or a bare multiplier, though not one that is converted."""
    words = fold(text).split()
    if len(words) == 1 and words[0] in vocabulary.MULTIPLIERS:
        return True
    return bool(_POWER_OF_TEN.fullmatch(text)) or not vocabulary.FOREIGN_UNITS.isdisjoint(words[:1])


@lru_cache(maxsize=4096)
def _starts_unit(token: str) -> bool:
    word = fold(token)
    unit = parse_unit(token) if word in UNIT_NAMES or not token.isalpha() else None
    if unit:
        return unit.quantity not in COUNTS or word in ("pu", "p u") or token in ("x", "×")
    lists = (vocabulary.MULTIPLIERS, vocabulary.FOREIGN_UNITS, vocabulary.UNIT_STARTS)
    if any(word in known for known in lists) or _is_money(token):
        return True
    return bool(_ANY_MULTIPLE.fullmatch(token) or _POWER_OF_TEN.match(token)) or _is_ratio(token)


def _is_money(token: str) -> bool:
    """Any three capitals pass for a currency in a header, but in prose they are an agency."""
    return without_accents(token).upper() in vocabulary.CURRENCIES or "$" in token[-1:]


def _is_ratio(token: str) -> bool:
    """Whether a word has a unit on either side of a stroke, as "gal/min" and "cfs-days" do."""
    parts = re.split("[/·-]", token)
    if len(parts) < 2 or _DATE_FORMAT.search(token):
        return False
    ends = [part for part in (parts[0], parts[-1] if "/" in token else "") if len(part) > 1]
    return any(not _NUMBER.match(part) and _starts_unit(part) for part in ends)


def _is_harmless(word: str) -> bool:
    is_known = word in vocabulary.GENERAL_WORDS or word in vocabulary.LINKING_WORDS
    return is_known or word.startswith(vocabulary.DESCRIPTIVE_STEMS)


class _Sentence:
    def __init__(self, text: str) -> None:
        self.text = text
        self.matches = list(_TOKEN.finditer(text))
        self.tokens = [match[0].strip("*†.") for match in self.matches]
        self.words = [fold(token) if token[:1].isalpha() else token for token in self.tokens]

    def phrases(self) -> Iterator[Phrase]:
        if self._word(0) in ("to", "para") and not vocabulary.HEADER_WORDS.isdisjoint(self.words):
            return  # it says how to fill the sheet in
        spans = list(self._spans())
        taken = {at for span in spans for at in range(span.start, span.end)}
        times = [span for span in self._times() if span.start not in taken]
        taken.update(at for span in times for at in range(span.start, span.end))
        units = [span for span in spans if not span.is_amount] or list(self._unknown_word())
        for clause in self._clauses(sorted(span.start for span in (*units, *times))):
            yield from self._of_clause(
                clause, [s for s in units + times if s.start in clause], taken
            )

    def _of_clause(self, clause: range, spans: list[_Span], taken: set[int]) -> Iterator[Phrase]:
        first = next((span for span in spans if not span.time), None)
        unit_at = min(self._unknown_before(first) or [first.start]) if first else clause.stop
        about = self._about(clause, unit_at, taken)
        is_about_rows = any(self.words[at] in vocabulary.ROW_WORDS for at in clause)
        for span in spans:
            if not (span.time and is_about_rows):
                text, rest = self._between(span.start, span.end), self._rest(span, clause.stop)
                yield about._replace(text=text, unit=span.unit, time=span.time, rest=rest)

    def _between(self, start: int, end: int) -> str:
        text = self.text[self.matches[start].start() : self.matches[end - 1].end()].strip("*†. ")
        return text + ")" * (text.count("(") - text.count(")"))

    def _word(self, at: int) -> str:
        return self.words[at] if 0 <= at < len(self.words) else ""

    def _spans(self) -> Iterator[_Span]:
        at = 0
        while at < len(self.tokens):
            span = self._span_at(at) if self.tokens[at] and _starts_unit(self.tokens[at]) else None
            if span:
                yield span
            at = span.end if span else at + 1

    def _span_at(self, at: int) -> _Span | None:
        """The longest unit that starts here, or else the one word of a unit that is not known."""
        before = self._word(at - 1)
        if _POWER_OF_TEN.fullmatch(before) and self._word(at - 2) in _OPENERS:
            return _Span(at - 1, at + 1)  # "(1000 m³/s)" may be a unit or a size
        is_placed = at == 0 or before in vocabulary.LEAD_INS or before == ","
        end, unit = self._longest_unit(at)
        if end == at + 1 and self._is_likelier_prose(at, is_placed):
            return None
        is_amount = bool(_NUMBER.fullmatch(before))
        if unit is None:
            span = self._unconverted(at, is_placed)
            return span and span._replace(is_amount=span.is_amount or is_amount)
        starts_with_a_size = not is_placed and bool(_NUMBER.fullmatch(self.tokens[at]))
        return _Span(at, end, unit, is_amount or starts_with_a_size)

    def _is_likelier_prose(self, at: int, is_placed: bool) -> bool:
        """Whether a word such as "ha" or "Acre" stands where it is hardly a unit."""
        token, word, following = self.tokens[at], self.words[at], self._word(at + 1)
        is_weak = word in vocabulary.AMBIGUOUS_UNITS or (token.istitle() and token.isalpha())
        stands_out = is_placed and (at > 0 or following in ("", *_CLOSERS) or word == "%")
        return (is_weak and not stands_out) or bool(_DATE_FORMAT.fullmatch(following))

    def _unconverted(self, at: int, is_placed: bool) -> _Span | None:
        """Reads a currency alone, a bare multiplier, or a unit that cannot be converted."""
        token, word, following = self.tokens[at], self.words[at], self._word(at + 1)
        if _is_money(token):
            is_a_sum = bool(_NUMBER.match(following))
            return _Span(at, at + 1, parse_unit(f"{token}/MWh"), is_a_sum) if is_placed else None
        if token in ("x", "×"):
            return _Span(at, at + 2) if _POWER_OF_TEN.fullmatch(following) else None
        if word in vocabulary.UNIT_STARTS or _NUMBER.match(token):
            return _Span(at, at + 1) if _ANY_MULTIPLE.fullmatch(token) else None
        return _Span(at, at + 1) if is_placed or len(word) > 2 else None

    def _longest_unit(self, at: int) -> tuple[int, Unit | None]:
        stops = (n for n in range(at, len(self.tokens)) if self.tokens[n] in _BREAKS)
        for end in range(min(next(stops, len(self.tokens)), at + _MOST_WORDS), at, -1):
            text = self._between(at, end)
            is_closed = self.tokens[end - 1] not in "()[]" and text.count(")") == text.count("(")
            unit = parse_unit(text) if is_closed and "]" not in text else None
            if unit and (unit.quantity not in COUNTS or self.words[at] == "p u"):
                return end, unit
        return at + 1, None

    def _unknown_word(self) -> Iterator[_Span]:
        """Finds a lone word where a unit would stand. One with a capital is a place's name."""
        at = len(self.tokens) - 1 - (self._word(len(self.tokens) - 1) in (")", "]"))
        if at > 1 and self.words[at - 1] in _OPENERS:
            word, lists = self.words[at], (MONTH_NAMES, vocabulary.TIME_ADJECTIVES)
            is_known = _is_harmless(word) or any(word in known for known in lists)
            if self.tokens[at].isalpha() and self.tokens[at].islower() and not is_known:
                yield _Span(at, at + 1, parse_unit(vocabulary.ONLY_IN_HEADERS.get(word, "")))

    def _times(self) -> Iterator[_Span]:
        for at, word in enumerate(self.words):
            noun = self._word(at + 1) if word in vocabulary.PER else ""
            if word in vocabulary.TIME_ADJECTIVES:
                yield _Span(at, at + 1, time=vocabulary.TIME_ADJECTIVES[word])
            elif len(noun) > 2 and noun in vocabulary.TIME_NOUNS:
                yield _Span(at, at + 2, time=vocabulary.TIME_NOUNS[noun])
            elif word[:1] == "/" and fold(word) in vocabulary.TIME_NOUNS:
                yield _Span(at, at + 1, time=vocabulary.TIME_NOUNS[fold(word)])

    def _clauses(self, marks: list[int]) -> Iterator[range]:
        """Cuts the sentence at the first comma or "and" between one phrase and the next."""
        first = 0
        for mark, following in pairwise(marks):
            cuts = (n for n in range(mark, following) if self.words[n] in (",", "and", "y"))
            if (cut := next(cuts, None)) is not None and following > cut + 1:
                yield range(first, cut)
                first = cut + 1
        if marks:
            yield range(first, len(self.words))

    def _about(self, clause: range, unit_at: int, skipped: set[int]) -> Phrase:
        """Returns a phrase that has only the clause's subject, and what kind of clause it is."""
        said = {at: fold(self.tokens[at]) for at in clause if at not in skipped}
        said = {at: word for at, word in said.items() if word and not _is_harmless(word)}
        subject = [word for at, word in said.items() if at < unit_at]
        if not subject and unit_at == clause.start and self._word(unit_at + 1) in ("for", "para"):
            subject = list(said.values())
        sources = [at for at, word in said.items() if word.startswith(vocabulary.SOURCE_STEMS)]
        is_statement = len(subject) <= _MOST_SUBJECT_WORDS and len(said) <= 2 * _MOST_SUBJECT_WORDS
        return Phrase(
            "",
            subject=tuple(" ".join(subject).split()),
            is_statement=is_statement and not sources,
            is_about_source=any(at < unit_at for at in sources),
        )

    def _rest(self, span: _Span, last: int) -> str:
        """Returns the words next to a unit that could change it, and that are not understood."""
        if span.unit is None:
            return ""
        if before := self._unknown_before(span):
            return self._between(before.start, before.stop)
        after, following = self._word(span.end), self._word(span.end + 1)
        if after in vocabulary.PER and following and not _is_harmless(following):
            return self._between(span.end, span.end + 2)
        is_placed = self._lead_in(span) is not None or span.start == 0
        if after in vocabulary.TIME_NOUNS or (is_placed and self._is_unknown(span.end)):
            return "" if after in vocabulary.LINKING_WORDS else self.tokens[span.end]
        exceptions = (at for at in range(span.end, last) if self.words[at] in vocabulary.EXCEPTIONS)
        return next((self._between(at, min(at + 2, last)) for at in exceptions), "")

    def _lead_in(self, span: _Span) -> int | None:
        before = range(span.start - 1, max(span.start - 4, -1), -1)
        return next((at for at in before if self.words[at] in {*vocabulary.LEAD_INS, ","}), None)

    def _unknown_before(self, span: _Span) -> range:
        """The words that lead up to a unit, if one is not understood: "in lakhs of m³"."""
        lead_in = self._lead_in(span)
        between = range(span.start if lead_in is None else lead_in + 1, span.start)
        if span.unit and any(map(self._is_unknown, between)):
            return between
        word = self._word(span.start - 2)
        is_many_of = self._word(span.start - 1) in ("of", "de") and word.endswith("s")
        is_known = _is_harmless(word) or kinds_in(word) or word in vocabulary.TIME_ADJECTIVES
        return (
            range(span.start - 2, span.start)
            if span.unit and is_many_of and not is_known
            else range(0)
        )

    def _is_unknown(self, at: int) -> bool:
        word = self._word(at)
        if not word or not (self.tokens[at].islower() or word in ("k", "m", "mm")):
            return False
        is_other_phrase = word in vocabulary.TIME_ADJECTIVES or word in vocabulary.PER
        return not (is_other_phrase or _is_harmless(word) or kinds_in(word))
