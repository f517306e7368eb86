"""Work out the notation of each part of a file from its definitions, never from its formulas.

A part runs from a heading, or from a definition that contradicts an earlier one. What a part does
not settle it takes from the part before, then from the part after, then from the defaults.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any

from symfif.audit.checking.clues import Clue, end_clues, node_clues
from symfif.audit.checking.completion import completed
from symfif.audit.checking.maps import ROWS, is_map, map_clues, named_components, variables_of
from symfif.audit.checking.notation import AFFINE, AXES, COVERS, HIDDEN, Notation, index_of, stepped
from symfif.audit.checking.paper import Content, Display, Paper
from symfif.audit.checking.statements import Range
from symfif.audit.reader.names import Name

_DECISIVE = dict.fromkeys((*AFFINE, *HIDDEN, "family"), 1.0) | {"x": 3.0, "first": 3.0, "last": 3.0}
_OF_NODES = (*AXES, "first", "last")
_USUAL = {"L": ("L", "l", "u", r"\ell"), "F": ("F", "v"), "G": ("G",)}
_GROUPS = {"curved": ROWS["L"], "family": (*ROWS["F"], *ROWS["G"], "q")}
_ENOUGH_TO_OVERRULE = {"covers": 1.5, "index": 1.0}


class _Part:
    def __init__(self, start: int) -> None:
        self.start = start
        self.votes: defaultdict[str, Counter[Any]] = defaultdict(Counter)
        self.decided: dict[str, Any] = {}
        self.ranges: Counter[Range] = Counter()
        self.contents: set[Content] = set()

    def contradicts(self, clues: list[Clue]) -> bool:
        return any(self.decided.get(key, value) != value for key, value in _decisive(clues))

    def add(self, clues: list[Clue]) -> None:
        self.decided |= dict(_decisive(clues))
        for field, value, weight in clues:
            known = self.votes[field][value]  # a passing mention gains nothing by repetition
            self.votes[field][value] = max(known, weight) if weight < 1 else known + weight


def _decisive(clues: list[Clue]) -> Iterator[tuple[str, Any]]:
    """The definitions among the clues: to differ in one of them is to start a new notation."""
    yield from (c[:2] for c in clues if c.weight >= _DECISIVE.get(c.field, 99))
    yield from (("interval", c.value) for c in clues if c.field == "covers" and c.weight >= 3)
    ends = {c.value for c in clues if c.field == "end"}
    for role, is_first, step in ends:
        if is_first and (role, False, step + 1) in ends:
            yield f"ends of {role}", step


class Notations:
    """The notation at each place of a paper."""

    def __init__(self, paper: Paper, given: dict[str, Any]) -> None:
        parts = _parts(paper)
        settled: list[dict[str, Any]] = []
        for part in parts:
            settled.append(_settled(part, settled[-1] if settled else {}, given))
        for k in reversed(range(len(parts) - 1)):
            settled[k] = _inherited(settled[k], settled[k + 1])
        self.starts = [part.start for part in parts]
        self.shown = any(key in fields for fields in settled for key in ("L", "F", "w"))
        contents = {content for part in parts for content in part.contents}
        written = {name for content in contents for name in content.names}
        found = (completed(s, given, part.contents, written) for s, part in zip(settled, parts))
        same: dict[Notation, Notation] = {}
        self.all = [same.setdefault(notation, notation) for notation in found]

    def at(self, offset: int) -> list[Notation]:
        """The notation in force, then the last few others before it."""
        place = bisect_right(self.starts, offset)
        return list(dict.fromkeys(reversed(self.all[max(place - 8, 0) : place])))[:3]


def _parts(paper: Paper) -> list[_Part]:
    outline, parts = paper.outline, [_Part(0)]
    functions: dict[str, str] = {}
    for _, in_paragraph in groupby(paper.displays, lambda d: outline.paragraph(d.at)):
        displays = list(in_paragraph)
        nearby = _nearby(displays)
        if (heading := outline.section(displays[0].at).start) > parts[-1].start:
            parts.append(_Part(heading))
        for _, in_sentence in groupby(displays, lambda d: outline.sentence(d.at)):
            sentence = list(in_sentence)
            ranges = [found for display in sentence[:50] for found in display.ranges]
            contents = [s.content for display in sentence for s in display.statements]
            _name_functions(contents, functions)
            for display in sentence:
                clues = list(node_clues(display, ranges))
                for statement in display.statements:
                    clues += _own_clues(statement.content)
                    if is_map(statement.content):
                        clues += _map_clues(statement.content, functions, nearby)
                if parts[-1].contradicts(clues):
                    parts.append(_Part(display.at))
                parts[-1].add(clues)
                parts[-1].contents.update(s.content for s in display.statements)
                if any(clue.field in ("variables", "end") for clue in clues):
                    parts[-1].ranges.update(dict.fromkeys(ranges, 4))
                elif any(
                    re.fullmatch(r"[ace]_.", s.content.sides[0].shape) for s in display.statements
                ):
                    parts[-1].ranges.update(ranges)
                parts[-1].ranges.update(_index_sets(display))
    return parts


def _index_sets(display: Display) -> Iterator[Range]:
    r"""The range in ``J = \{1, \dots, N-1\}``."""
    for found in re.finditer(r"J=⟨(\d),(?:\d,)*…,([A-Za-z](?:[+-]\d)?)⟩", display.shape):
        yield Range("", int(found[1]), found[2])


@lru_cache(maxsize=4096)
def _own_clues(content: Content) -> list[Clue]:
    return [*end_clues(content), *(named_components(content) if is_map(content) else ())]


def _nearby(displays: list[Display]) -> dict[Name, Content]:
    """The functions, matrices and zeros that a paragraph defines, which its maps may use."""
    found: dict[Name, Content] = {}
    for content in (s.content for display in displays for s in display.statements):
        call = content.sides[0].call
        if call and content.signs[:1] == ("=",) and len(found) < 50:
            body = content.sides[1]
            is_matrix = body.tokens and "matrix" in body.tokens[0].text
            is_zero = body.text == "0" and call.name.base == "b"
            if variables_of(call) if call.arguments else is_matrix or is_zero:
                found.setdefault(call.name, content)
    return found


def _name_functions(contents: list[Content], functions: dict[str, str]) -> None:
    """Note which letters name the components of the map, as one sentence shows it."""
    for clue in (clue for content in contents for clue in _own_clues(content)):
        if clue.field in ROWS:
            functions[clue.value.name.base + clue.value.name.sup] = clue.field
    defined = [content for content in contents[:50] if is_map(content)]
    used = {name for content in defined for side in content.sides[1:] for name in side.names}
    calls = [
        c.sides[0].call for c in defined if c.sides[0].call and c.sides[0].call.name not in used
    ]
    sizes = [len(call.arguments) for call in calls if call]
    if sizes in ([1, 2], [1, 3, 3]):
        for role, call in zip(ROWS, filter(None, calls)):
            functions.setdefault(call.name.base + call.name.sup, role)


def _map_clues(
    content: Content, functions: dict[str, str], nearby: dict[Name, Content]
) -> list[Clue]:
    name = content.sides[0].names[0]
    usual = next((role for role, letters in _USUAL.items() if name.base in letters), "w")
    role = functions.get(
        name.base + name.sup, "w" if name.sup or usual in functions.values() else usual
    )
    size = len(variables_of(content.sides[0].call))
    if (role == "L") != (size == 1) or (role == "G" and size < 3) or not index_of(name):
        return []
    used = {n: nearby[n] for n in content.names if n in nearby and n != name}
    used |= {n: nearby[n] for c in used.values() for n in c.names if n in nearby and n != name}
    clues = _cached_map_clues(content, role, tuple(used.items()))
    garbled = any(c.field == "a" and c.value.name.base in functions for c in clues)
    return [] if garbled else clues  # as in (u_n x, v_n(x, y)), where u_n is a function


@lru_cache(maxsize=4096)
def _cached_map_clues(content: Content, role: str, nearby: tuple[Any, ...]) -> list[Clue]:
    return map_clues(content, role, dict(nearby))


def _settled(part: _Part, before: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """The fields that a part's own clues settle, and those that it inherits."""
    own: dict[str, Any] = {}
    for field, tally in part.votes.items():
        ((value, weight),) = tally.most_common(1)
        if field not in (*AXES, "first", "last", "index") or _overrules(weight, field, before):
            own |= {field: value, f"weight of {field}": weight}
    if own.get("x", before.get("x")) != before.get("x", own.get("x")) and not _uses(part, own["x"]):
        own = {key: value for key, value in own.items() if key.split()[-1] not in _OF_NODES}
    own["taken"] = frozenset(part.votes["taken"]) or before.get("taken", frozenset())
    own = {field: value for field, value in own.items() if not field.endswith("covers")}
    fields = _inherited(own, before)
    votes = Counter(part.votes["covers"])
    for (_, is_first, step), weight in part.votes["end"].items():
        if step + is_first in (0, 1):
            votes[COVERS[step + is_first]] += weight
    first = given.get("first", fields.get("first", 0))
    last = re.fullmatch(r"(.+?)([+-]\d)?", given.get("last", fields.get("last", "N")))
    for stated, weight in part.ranges.items():
        for shift, covers in enumerate(COVERS):
            high = last and stepped(last[1], int(last[2] or 0) - shift)
            if (stated.low, stated.high) == (first + 1 - shift, high):
                votes[covers] += min(weight, 4) * 0.24
    lead = votes[COVERS[0]] - votes[COVERS[1]]
    if abs(lead) > 0.1 and _overrules(abs(lead), "covers", fields):
        fields |= {"covers": COVERS[lead < 0], "weight of covers": abs(lead)}
    elif votes and "covers" not in fields:
        fields["doubt"] = (
            "the file gives map n both the interval before node n and the one after it"
        )
    if "end" in own:
        ends = {(is_first, step) for _, is_first, step in part.votes["end"]}
        if any({(True, step + 1), (False, step)} == ends for step in (-1, 0)):
            fields["doubt"] = (
                "the file's maps reverse the interval, and symfif knows those that do not"
            )
    return fields


def _uses(part: _Part, letter: str) -> bool:
    """Whether a part has maps or formulas for nodes of this letter, and does not just list them."""
    formulas = (
        c
        for c in part.contents
        if c.signs[:1] == ("=",) and "/" in c.source or r"\frac" in c.source
    )
    return "end" in part.votes or any(
        name.base == letter for c in formulas for name in c.names if name.sub
    )


def _overrules(weight: float, field: str, before: dict[str, Any]) -> bool:
    """Whether clues of this weight replace what is known. One slip in an end condition must not."""
    needed = min(before.get(f"weight of {field}", 0), _ENOUGH_TO_OVERRULE.get(field, 2.5))
    return field not in before or weight >= needed


def _inherited(own: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """A part's fields, and those of another part that they do not replace."""
    replaced = {role for shown, roles in _GROUPS.items() if shown in own for role in roles}
    if any(own.get(key, other.get(key)) != other.get(key, own.get(key)) for key in ("first", "x")):
        replaced |= {"covers", "doubt"}
    if "covers" in own or "end" in own:
        replaced.add("doubt")
    kept = {key: value for key, value in other.items() if key not in replaced}
    used = {own[role] for role in AFFINE + HIDDEN if role in own}
    kept = {k: value for k, value in kept.items() if k not in AFFINE + HIDDEN or value not in used}
    return kept | {key: value for key, value in own.items() if value != frozenset()}
