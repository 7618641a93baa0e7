"""One sentence as Python objects. Positions count words from 0, and `end` is exclusive."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from chunkwright.model.subreadings import StreamRules
from chunkwright.model.words import Alias, Feats, Word


@dataclass(frozen=True, slots=True)
class Phrase:
    """`feats` has one entry a reading; `depth` counts the phrases around this one. Gold phrases have no rule."""

    label: str
    start: int
    end: int
    head: int
    rule: str = ""
    feats: tuple[Feats, ...] = ((),)
    depth: int = 0


@dataclass(frozen=True, slots=True)
class Relation:
    """`args` are word positions."""

    type: str
    args: tuple[int, ...]
    rule: str = ""


@dataclass(frozen=True, slots=True)
class Marker:
    """A marker stands before the word `at`, inside `depth` phrases, of which `parent` (an index) is the innermost."""

    label: str
    at: int
    rule: str = ""
    depth: int = 0
    parent: int | None = None


@dataclass(frozen=True, slots=True)
class Template:
    """`at` is the first word of the match that filled it."""

    type: str
    slots: tuple[tuple[str, str], ...]
    rule: str = ""
    at: int = 0


@dataclass(frozen=True, slots=True)
class Annotation:
    """What is said of a sentence's words. `phrases` go from left to right, outer before inner.

    A sentence that was tagged afresh has its `words` as they came.
    """

    phrases: tuple[Phrase, ...] = ()
    relations: tuple[Relation, ...] = ()
    markers: tuple[Marker, ...] = ()
    templates: tuple[Template, ...] = ()
    words: tuple[Word, ...] = ()


@dataclass(frozen=True, slots=True)
class Origin:
    """What a file held about a sentence besides its words. `raw` is whatever `format` needs to write it back.

    For `text`, that is the sentence as written and the space after it. Each of the `contractions` is the start and the
    end of some words, and the one token that they were written as.
    """

    id: str | None = None
    starts_document: bool = False
    gold: Annotation | None = None
    format: str = ""
    raw: str = ""
    contractions: tuple[tuple[int, int, str], ...] = ()


@dataclass(frozen=True, slots=True)
class Sentence:
    """A sentence with a grammar's analysis or, taken from a corpus, with its gold annotation."""

    id: str
    tokens: tuple[Word, ...]
    phrases: tuple[Phrase, ...] = ()
    relations: tuple[Relation, ...] = ()
    markers: tuple[Marker, ...] = ()
    templates: tuple[Template, ...] = ()
    origin: Origin | None = None


@dataclass(frozen=True, slots=True)
class RelationType:
    """A declared relation: the names of its arguments and, if it has one, its CoNLL-U label."""

    roles: tuple[str, ...]
    label: str | None = None


def arc_ends(roles: tuple[str, ...], count: int) -> tuple[int | None, int | None]:
    """Which of a relation's arguments are its dependent and its head: those so named, or else the first two others."""
    roles = roles[:count]
    others = (at for at in range(count) if roles[at : at + 1] not in (("dependent",), ("head",)))
    dependent = roles.index("dependent") if "dependent" in roles else next(others, None)
    return dependent, roles.index("head") if "head" in roles else next(others, None)


@dataclass(frozen=True, slots=True)
class Presentation:
    """What a grammar says about its output: `show`, `relation`, the key slots of `merge`, tags of values, `stream`.

    With `cg_proc`, an Apertium stream is written as that program would with these flags.
    """

    show: tuple[str, ...] = ()
    show_head: bool = False
    relations: Mapping[str, RelationType] = field(default_factory=dict)
    template_keys: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    aliases: tuple[Alias, ...] = ()
    stream: StreamRules | None = None
    cg_proc: str | None = None
