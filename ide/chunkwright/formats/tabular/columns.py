"""What each column of a vertical file holds: as the user says, as a header row says, or as its cells suggest.

Files of columns seldom say what they hold, and tools order them differently. A guess rests on what only one role looks
like: counters step by one, chunk tags have a fixed shape, and lemmas begin like their forms. Where that leaves a
doubt, the user is asked for `--columns`, since a wrong guess would go unnoticed.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from chunkwright.formats.core.iob import CHUNK_TAG, has_mark
from chunkwright.formats.core.source import Broken, quoted
from chunkwright.formats.core.value_lists import column_readings, parse_feats, spread
from chunkwright.model.cells import FEATURE_OF, ROLE_OF, plain_name
from chunkwright.model.memo import Memo
from chunkwright.model.words import Reading, Word

Rows = Sequence[Sequence[str]]

SKIP = "-"
ROLES = ("form", "tag", "lemma", "feats", "xpos", "chunk", "sentence", "document", "id", "head", "deprel", SKIP)
"""What a column can hold. Any other name, if it starts with a capital, is that of a feature."""


def named_roles(text: str) -> tuple[str, ...]:
    """The roles in a text such as "form,-,tag,Case", or "form=1,tag=3" with columns counted from 1."""
    roles: list[str] = []
    for entry in re.split(r"\s*[,;]\s*|\s+", text.strip()):
        name, _, place = entry.partition("=")
        role = ROLE_OF.get(plain_name(name), name) if plain_name(name) else SKIP
        if role not in ROLES and not role[:1].isupper():
            raise Broken(f"--columns: {quoted(name)} is none of {', '.join(ROLES)}, nor a feature such as Case")
        if place and not re.fullmatch("[1-9][0-9]{0,2}", place):
            raise Broken(f"--columns: {quoted(place)} is not the number of a column")
        at = int(place) - 1 if place else len(roles)
        roles += [SKIP] * (at + 1 - len(roles))
        if roles[at] != SKIP or (role != SKIP and role in roles):
            raise Broken(f"--columns: {quoted(entry)} repeats a name or a column")
        roles[at] = role
    if "form" not in roles:
        raise Broken("--columns must say which column is the form, as in form,tag,chunk")
    return tuple(roles)


def header_roles(cells: Sequence[str]) -> tuple[str, ...] | None:
    """The roles that a row names, if it is a header."""
    names = [plain_name(cell) for cell in cells]
    roles = [ROLE_OF.get(name) or FEATURE_OF.get(name, SKIP) for name in names]
    if names.count("tag") == 1 and "pos" in names:  # Beside POS, a column called Tag has the finer tags or the chunks.
        roles[names.index("tag")] = "xpos"
    if "text" in names and roles.count("form") > 1:
        roles[names.index("text")] = SKIP
    roles = [SKIP if role in roles[:at] else role for at, role in enumerate(roles)]
    telling = {
        role for role, cell in zip(roles, cells, strict=True) if cell not in ("NE", "SENT")
    }  # These are tags too.
    if "form" not in roles or not {"tag", "chunk", "lemma", "xpos", "sentence"} & telling:
        return None
    return tuple(roles)


def share(texts: Sequence[str], test: Callable[[str], object] | str) -> float:
    """The share of the texts that pass a test, or start with a match of a regular expression."""
    test = re.compile(test).match if isinstance(test, str) else test
    return sum(1 for text in texts if test(text)) / max(len(texts), 1)


def column(roles: Sequence[str], rows: Rows, role: str) -> list[str]:
    """The cells that have this role."""
    return [row[at] for at, name in enumerate(roles) if name == role for row in rows if at < len(row)]


def usual_width(rows: Rows) -> int:
    """The commonest number of cells; of two that are equally common, the larger."""
    return max(Counter(map(len, rows)).items(), key=lambda pair: pair[::-1], default=(2, 0))[0]


def holds_chunks(cells: Sequence[str], beside_tags: bool = False) -> bool:
    marked = [cell for cell in cells if CHUNK_TAG.fullmatch(cell) or has_mark(cell)]
    if any(map(has_mark, marked)):
        return 2 * len(marked) >= len(cells)
    kinds = set(cells)
    if len(marked) < len(cells):  # Labels without marks, as for names: no category is as common as their O.
        return len(cells) > 3 and share(cells, "O$") >= 0.5 and all(kind.isupper() for kind in kinds)
    if beside_tags:
        return bool(kinds & set("BIO"))
    return kinds == {"O"} or any(kinds >= set(pair) for pair in ("BI", "BO", "IO", "BE"))


def guessed_roles(rows: Rows) -> tuple[str, ...]:
    """The roles of columns that nothing names. All rows are equally long."""
    columns = list(zip(*rows, strict=True))
    numbered = len(rows) >= 5 and _leading_role(columns[0], []) != "form"
    if (
        len(columns) == 3
        and not numbered
        and holds_chunks(columns[2], beside_tags=True)
        and not holds_chunks(columns[1])
    ):
        return ("form", "tag", "chunk")
    roles: list[str] = []
    for at, cells in enumerate(columns):
        if "form" not in roles:
            roles.append(_leading_role(cells, roles) if len(columns) - len(roles) > 2 - numbered else "form")
        elif roles[-1] == "head":
            roles.append("deprel")
        elif "tag" in roles and "head" not in roles and at + 1 < len(columns) and _hold_arcs(cells, columns[at + 1]):
            roles.append("head")
        elif holds_chunks(cells, "tag" in roles):
            roles.append(SKIP if "chunk" in roles else "chunk")
        elif "lemma" not in roles and len(columns) > 2 and holds_lemmas(cells, columns[roles.index("form")]):
            roles.append("lemma")
        elif "tag" not in roles:
            roles.append("tag")
        elif share(cells, lambda cell: cell in "_-") == 1:
            roles.append(SKIP)
        elif "feats" not in roles and share(cells, lambda cell: cell in "_" or "=" in cell[1:]) == 1:
            roles.append("feats")
        elif {"chunk", "lemma", "head"} & set(roles):
            roles.append(SKIP)
        else:
            example = ",".join([*roles, "lemma"] + [SKIP] * (len(columns) - len(roles) - 1))
            raise Broken(f"cannot tell what column {len(roles) + 1} holds: name the columns, as in --columns {example}")
    return tuple(roles)


def _leading_role(cells: Sequence[str], before: list[str]) -> str:
    """Columns of numbers before the words count sentences, if they repeat, or words."""
    if len(cells) < 2 or not all(re.fullmatch("[0-9]{0,9}", cell) for cell in cells) or cells[0] not in ("0", "1"):
        return "form"
    steps = {int(after or 0) - int(cell or 0) for cell, after in pairwise(cells)}
    role = "sentence" if "" in cells or (0 in steps and min(steps) >= 0) else "id"
    return SKIP if role in before else role


def _hold_arcs(heads: Sequence[str], labels: Sequence[str]) -> bool:
    """As in Malt-TAB: small numbers, with 0 for the root, and then labels."""
    return "0" in heads and share(heads, "[0-9]{1,3}$") == 1 and share(labels, r"[^\W\d]") > 0.5


def holds_lemmas(cells: Sequence[str], forms: Sequence[str]) -> bool:
    pairs = [(cell, form) for cell, form in zip(cells, forms, strict=True) if any(map(str.isalpha, form))]
    alike = sum(cell[:2].lower() == form[:2].lower() and (not cell.isupper() or cell == form) for cell, form in pairs)
    return alike > 0.4 * len(pairs)


class RowReader:
    """Makes words from rows whose columns have these roles."""

    def __init__(self, roles: Sequence[str]) -> None:
        self._places = {role: at for at, role in enumerate(roles)}
        self._features = [(role, at) for at, role in enumerate(roles) if role not in ROLES]
        self._simple = not self._features and not {"lemma", "feats", "xpos"} & set(roles)
        self._tags: Memo[str, tuple[Reading, ...]] = Memo(lambda tag: column_readings(tag, "", "", ""))

    def cell(self, cells: Sequence[str], role: str) -> str:
        at = self._places.get(role)
        return "" if at is None else cells[at]

    def word(self, cells: Sequence[str]) -> Word:
        form, tag = cells[self._places["form"]], self.cell(cells, "tag")
        if not form:
            raise Broken("this row has no word")
        if not tag and "tag" in self._places:
            raise Broken(f"the word {quoted(form)} has no tag; write _ if it should have none")
        if self._simple:
            return Word(form, self._tags[tag])
        lemma, feats, xpos = (self.cell(cells, role) for role in ("lemma", "feats", "xpos"))
        readings = column_readings(tag if "tag" in self._places else xpos, lemma, feats, xpos)
        if lists := [(name, re.split(r"\s*[,|]\s*", cells[at])) for name, at in self._features if cells[at] not in "_"]:
            given = [(name, [value]) for each in parse_feats(feats) for name, value in each]
            readings = tuple([readings[0]._replace(feats=each) for each in spread(given + lists)])
        return Word(form, readings)
