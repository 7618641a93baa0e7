"""How tests write relations and templates: `SUBJ(dog#2, barks)`, `Reply(text="Go on.")`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from chunkwright.language.patterns import fold
from chunkwright.language.printing import quote_text
from chunkwright.language.syntax.lexer import unescape
from chunkwright.model.sentences import Relation
from chunkwright.model.words import Word

_QUOTED = r'"(?:\\.|[^"\\])*+"'
_CALL = re.compile(rf'[\s,;]*+([^\s()"]++)\s*+\(((?:{_QUOTED}|[^()"])*+)\)[\s,;]*+')
_ARGUMENT = re.compile(rf'(?:{_QUOTED}|[^,"])++')
_WORD = re.compile(rf"({_QUOTED}|.+?)(?:#([0-9]{{1,6}}))?", re.DOTALL)
_PLAIN = re.compile(r'[^\s(),"#]+')


class Call(NamedTuple):
    """The arguments are as typed, with their quotes."""

    name: str
    arguments: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})"


def call_at(text: str, at: int) -> tuple[Call, int] | None:
    """The call that starts here, and where the next may start."""
    if not (found := _CALL.match(text, at)):
        return None
    return Call(found[1], tuple(part.strip() for part in _ARGUMENT.findall(found[2]) if part.strip())), found.end()


def unquoted(text: str) -> str:
    return unescape(text[1:-1]) if re.fullmatch(_QUOTED, text) else text


def word_names(words: Sequence[Word]) -> list[str]:
    """Each word as a relation names it: quoted if need be, and with `#2` for the second of several alike."""
    forms = [fold(word.form, "") for word in words]
    total, seen, names = Counter(forms), Counter[str](), []
    for form in forms:
        seen[form] += 1
        names.append((form if _PLAIN.fullmatch(form) else quote_text(form)) + f"#{seen[form]}" * (total[form] > 1))
    return names


def words_named(name: str, words: Sequence[Word]) -> list[int]:
    """The places that an argument may stand for. One with no number stands for any of the words spelled so."""
    found = _WORD.fullmatch(name)
    assert found
    form, number = unquoted(found[1]), int(found[2] or 0)
    alike = [at for at, word in enumerate(words) if fold(word.form, "") == form]
    return alike[number - 1 : number] if number else alike


def are_among(args: Sequence[int], places: Sequence[list[int]]) -> bool:
    """Whether a relation's words are those that a call's arguments name."""
    return len(args) == len(places) and all(at in own for at, own in zip(args, places, strict=True))


def show_relations(relations: Iterable[Relation], words: Sequence[Word]) -> str:
    names, ordered = word_names(words), sorted(relations, key=lambda relation: (relation.args, relation.type))
    return " ".join(str(Call(own.type, tuple(names[at] for at in own.args))) for own in ordered)


def tidy(text: str) -> str:
    """As texts are compared: in one Unicode form, and with single spaces."""
    return " ".join(fold(text, "").split())
