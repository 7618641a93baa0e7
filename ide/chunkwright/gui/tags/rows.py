"""The text's tags with what the grammar makes of them, and the edits that change that."""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chunkwright.language.patterns import fold
from chunkwright.language.syntax.lexer import tokens
from chunkwright.language.tables.lines import VERSION, feature_choices
from chunkwright.language.tables.preparation import Preparation
from chunkwright.language.tables.tagsets import parse_tagset, shipped_tagsets
from chunkwright.model.corpus import Corpus
from chunkwright.model.errors import Progress, input_error
from chunkwright.model.words import Feats

EXAMPLES = 8
HEADER = f"# version: {VERSION}\n# Each line gives a tag of the text its category and features.\n"


class TagRow(NamedTuple):
    """`features` come from a tagset; `own_features` are the names of those that the text gives."""

    tag: str
    occurrences: int
    category: str
    features: str
    own_features: str
    examples: str


class TagSurvey(NamedTuple):
    """`known` is a shipped tagset that the grammar does not use, and that explains most of the tags."""

    rows: list[TagRow]
    known: str | None


def survey(corpus: Corpus, preparation: Preparation, progress: Progress) -> TagSurvey:
    def decode(tag: str) -> tuple[str, tuple[Feats, ...]] | None:
        return next(filter(None, (tagset.decode(fold(tag, "")) for tagset in preparation.tagsets)), None)

    forms: dict[str, Counter[str]] = defaultdict(Counter)
    features: dict[str, set[str]] = defaultdict(set)
    finest: Counter[str] = Counter()
    for number, count in enumerate(np.bincount(corpus.word_ids).tolist()):
        progress(0.0)
        form, readings = corpus.lexicon.words[number]
        tags = [it.xpos if it.xpos and (preparation.xpos_as_tag or decode(it.xpos)) else it.tag for it in readings]
        for tag in set(tags) if count else ():
            forms[tag][form] += count
        for tag, reading in zip(tags, readings, strict=True):
            features[tag].update(name for name, _ in reading.feats)
        finest[readings[0].xpos or readings[0].tag] += 0 if readings[0].feats else count
    rows = []
    for tag, counts in forms.items():
        category, choices = decode(tag) or (tag, ())
        examples = ", ".join(form for form, _ in counts.most_common(EXAMPLES))
        rows.append(TagRow(tag, counts.total(), category, _shown(choices), " ".join(sorted(features[tag])), examples))
    rows = sorted((row for row in rows if row.tag), key=lambda row: (-row.occurrences, row.tag))
    return TagSurvey(rows, None if preparation.tagsets else _known_tagset(finest, len(corpus.word_ids)))


def _shown(choices: tuple[Feats, ...]) -> str:
    values: dict[str, dict[str, None]] = defaultdict(dict)
    for name, value in (pair for feats in choices for pair in feats):
        values[name][value] = None
    return " ".join(f"{name}={'|'.join(found)}" for name, found in values.items())


def _known_tagset(tags: Counter[str], words: int) -> str | None:
    explained: Counter[str] = Counter()
    for name, path in shipped_tagsets().items():
        tagset = parse_tagset(path.read_text(encoding="utf-8"), str(path))
        explained[name] = sum(count for tag, count in tags.items() if tagset.decode(tag))
    return next((name for name, count in explained.most_common(1) if count > 0.7 * words), None)


def with_tag(table: str, tag: str, category: str, features: str) -> str:
    """The text of a tagset in which this tag has this meaning. Raises `InputError`."""
    tag, features = fold(tag, ""), re.sub(r"\s*([=|])\s*", r"\1", features.strip())
    if len(tag.split()) != 1 or len(category.split()) != 1:
        raise input_error("A tag and its category must each be one word.")
    try:
        shown = _shown(feature_choices(re.sub(r"[\s,;]+", ",", features)))
    except ValueError:
        raise input_error("Write features as in: Case=Nom|Acc Number=Sing") from None
    line = f"tag {tag} {category.strip()} {shown}".rstrip()
    # A line with fields speaks for longer tags too, so it stays, behind the new one.
    old = re.search(rf"^tag[ \t]+{re.escape(tag)}[ \t]+\S+(?P<fixed>([ \t]+\S+=\S+)*[ \t]*$)?", table, re.MULTILINE)
    if old is None:
        return f"{table.rstrip()}\n{line}\n"
    rest = table[old.end() :] if old["fixed"] is not None else "\n" + table[old.start() :]
    return table[: old.start()] + line + rest


def own_table(files: list[str], main: str) -> str | None:
    """The tagset that lies beside the grammar, if it uses one."""
    return next((it for it in files if it.endswith(".tagset") and Path(it).parent == Path(main).parent), None)


def declares(grammar: str, tagset: str) -> bool:
    pairs = pairwise(token for token in tokens(grammar) if token.kind != "comment")
    return any(first.text == "tagset" and second.value == fold(tagset, "") for first, second in pairs)


def after_opening_comments(text: str) -> int:
    found = re.match(r"(#.*\n)+[ \t]*\n", text)
    return found.end() if found else 0
