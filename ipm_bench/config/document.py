"""YAML as plain data that remembers its lines, read within stated limits.

Scalars follow YAML 1.2, so ``1e-8`` is a number and ``no`` is a word. Keys are always text.

ruamel.yaml would not save this module: it bounds neither depth nor aliases, lets tags and cyclic
aliases through, reads ``007`` as 7, and loses the lines of merged keys.
"""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from ipm_bench.formats import read_text
from ipm_bench.model import InputError, InputWarning
from ipm_bench.solver import OptionError

MAX_BYTES = 4 << 20
MAX_DEPTH = 50
MAX_VALUES = 500_000
"""With every alias expanded."""

Key = str | int
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAB_WIDTHS = (2, 4, 8)
# What comes along when a config is copied from a web page, or from Markdown.
_PASTED_BLANK = re.compile(r"(?<!\w)\xa0|\xa0(?!\w)")
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_NUMBER_LIST = re.compile(r"\[[-+0-9eE., ]*\]")
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,30})")
_REAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False, ".inf": float("inf")}


@dataclass(frozen=True)
class Document:
    """``data``, and for each of its mappings and lists (by ``id``) the line of each key."""

    data: Any
    source: str
    lines: Mapping[int, Mapping[Key, int]] = field(default_factory=dict)

    def place(self, path: Sequence[Key]) -> str:
        """File, line and key, for the start of a message."""
        line = self._line(self.data, list(path)) or (1 if self.lines else None)
        keys = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)
        where = self.source if line is None else f"{self.source}, line {line}"
        return f"{where}: {keys.removeprefix('.')}" if path else where

    def error(self, path: Sequence[Key], message: str) -> InputError:
        return InputError(f"{self.place(path)}: {message}")

    @contextmanager
    def at(self, *path: Key) -> Iterator[None]:
        """Blame bad input inside the block on this key, or on the option below it."""
        try:
            yield
        except OptionError as error:
            raise self.error((*path, *error.path), error.problem) from error
        except InputError as error:
            raise self.error(path, str(error)) from error

    def _line(self, node: Any, path: list[Key]) -> int | None:
        """The line of the longest start of ``path`` that is written out, dotted or nested."""
        lines = self.lines.get(id(node), {})
        for length in range(len(path), 0, -1):
            key = path[0] if length == 1 else ".".join(map(str, path[:length]))
            if key in lines:
                return self._line(node[key], path[length:]) or lines[key]
        # A list of mappings may stand for one mapping.
        items = [item for item in node if isinstance(item, dict)] if isinstance(node, list) else []
        return next(filter(None, (self._line(item, path) for item in items)), None)


def read_document(path: Path) -> Document:
    text = _FENCE.sub("", _PASTED_BLANK.sub(" ", read_text(path, MAX_BYTES)))
    _warn_of_decimal_commas(text, path)
    try:
        return parse_document(text, str(path))
    except InputError:
        if "\t" not in text:
            raise
        return _parse_with_tabs(text, str(path))


def _warn_of_decimal_commas(text: str, path: Path) -> None:
    """``[0,5, 1]`` is valid YAML, but seldom meant as three numbers."""
    for match in _NUMBER_LIST.finditer(text):
        if ", " in match[0] and re.search(r"\d,\d", match[0]):
            line = text.count("\n", 0, match.start()) + 1
            message = f"{path}, line {line}: each comma in {match[0]:.60} parts two numbers"
            warnings.warn(f"{message}; a fraction takes a point", InputWarning, stacklevel=3)
            return


def _parse_with_tabs(text: str, source: str) -> Document:
    """YAML forbids indenting with tabs. Allow it where the width of a tab makes no difference."""
    documents, errors = [], []
    for width in _TAB_WIDTHS:
        try:
            documents.append(parse_document(text.expandtabs(width), source))
        except InputError as error:
            errors.append(error)
    if not documents:
        raise errors[0]
    if any(document.data != documents[0].data for document in documents):
        line = text.count("\n", 0, text.index("\t")) + 1
        raise InputError(f"{source}, line {line}: tabs mixed with spaces are ambiguous")
    return documents[0]


def parse_document(text: str, source: str) -> Document:
    try:
        return _Builder(yaml.parse(text, Loader=_LOADER), source).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        start = error.context_mark
        context = f" ({error.context}, from line {start.line + 1})" if start else ""
        message = f"{source}, line {line}: not valid YAML: {error.problem}{context}"
        raise InputError(message) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{source}: not valid YAML: {str(error).splitlines()[0]}") from error


def parse_assignments(assignments: Sequence[str]) -> dict[str, Any]:
    """The keys and values of ``--set KEY=VALUE``."""
    changes = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {assignment}: expected KEY=VALUE, as in newton.eta=50")
        changes[key.strip()] = parse_document(text, f"--set {key}").data
    return changes


def scalar(text: str) -> Any:
    """The value of an unquoted scalar."""
    number = text.replace("−", "-")  # as copied from a paper
    if _INTEGER.fullmatch(number):
        return int(number)
    return float(number) if _REAL.fullmatch(number) else _WORDS.get(text.lower(), text)


def _line_of(event: Any) -> int:
    return int(event.start_mark.line) + 1


class _Builder:
    """Builds the data from the parser's events, counting as it goes. Nothing is ever copied."""

    def __init__(self, events: Iterator[Any], source: str) -> None:
        self.events, self.source = events, source
        self.lines: dict[int, dict[Key, int]] = {}
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, size and height
        self.merged: list[Any] = []  # kept alive, so that no id is used twice
        self.values = self.deepest = 0

    def document(self) -> Document:
        found = []
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                found.append(self.value(event, 1))
                if len(found) > 1 and found[-1] is not None:
                    raise self.error(event, "a second YAML document; a config is only one")
        return Document(found[0] if found else None, self.source, self.lines)

    def error(self, event: Any, message: str) -> InputError:
        return InputError(f"{self.source}, line {_line_of(event)}: {message}")

    def count(self, event: Any, size: int, depth: int) -> None:
        self.values += size
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self.error(event, f"nesting deeper than the limit of {MAX_DEPTH} levels")
        if self.values > MAX_VALUES:
            raise self.error(event, f"past the limit of {MAX_VALUES:,} values, aliases expanded")

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"*{event.anchor} is no alias of anything above it")
            value, size, height = self.anchors[str(event.anchor)]
            self.count(event, size, depth + height)
            return value
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise self.error(event, f"YAML tags are not supported: {event.tag}")
        before, outer, self.deepest = self.values, self.deepest, depth
        self.count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else scalar(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(depth + 1)
        else:
            value = self.mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before, self.deepest - depth)
        self.deepest = max(self.deepest, outer)
        return value

    def sequence(self, depth: int) -> list[Any]:
        items: list[Any] = []
        lines = self.lines[id(items)] = {}
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            lines[len(items)] = _line_of(event)
            items.append(self.value(event, depth))
        return items

    def mapping(self, depth: int) -> dict[Key, Any]:
        items: dict[Key, Any] = {}
        lines = self.lines[id(items)] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be a word; quote one with [ ] or { }")
            if (key := event.value) in items:
                raise self.error(event, f"duplicate key '{key}', first on line {lines[key]}")
            lines[key] = _line_of(event)
            items[key] = self.value(next(self.events), depth)
        if "<<" in items:
            self.merge(items, lines)
        return items

    def merge(self, items: dict[Key, Any], lines: dict[Key, int]) -> None:
        """YAML's merge key: take the keys of other mappings, but for those already here."""
        others, line = items.pop("<<"), lines.pop("<<")
        self.merged.append(others)
        for other in others if isinstance(others, list) else [others]:
            if not isinstance(other, dict):
                raise InputError(f"{self.source}, line {line}: '<<' takes only mappings")
            for key in [key for key in other if key not in items]:
                items[key], lines[key] = other[key], self.lines[id(other)][key]
