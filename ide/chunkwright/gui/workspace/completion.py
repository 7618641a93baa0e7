"""What could be typed next: the text's own tags, features and values, and the grammar's own names."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from chunkwright.gui.workspace.names import Names
from chunkwright.language.patterns import TEXT_ATTRIBUTES, fold
from chunkwright.language.printing import quote_name, quote_tag
from chunkwright.language.syntax import keywords
from chunkwright.language.syntax.lexer import Token, tokens
from chunkwright.model.corpus import Inventory

_LOOK_BACK = 4000
_TAKE_CAPTURES = {*keywords.PLAIN_ACTIONS, "set", "unset", "retag", "append", "group", "before", "after"}


class Completion(NamedTuple):
    text: str
    detail: str


def completions(text: str, offset: int, inventory: Inventory, names: Names | None) -> tuple[int, list[Completion]]:
    """Where the word before `offset` starts, and what it could become, likeliest first."""
    origin = text.rfind("\n", 0, max(0, offset - _LOOK_BACK)) + 1
    before = tokens(text[origin:offset])
    typed = ""
    if before and before[-1].end == offset - origin:
        last = before[-1]
        if last.kind == "name":
            typed = before.pop().text
            if before and before[-1].text == "<" and before[-1].end == last.start:
                typed = before.pop().text + typed
        elif last.text == "<":
            typed = before.pop().text
        elif last.kind != "symbol":
            return offset, []
    statement = [token for token in before if token.kind != "comment"]
    ends = [number for number, token in enumerate(statement) if token.text == ";"]
    wanted = fold(typed.lstrip("<"), "ia")
    offered = {it.text: it for it in reversed(_candidates(statement[ends[-1] + 1 if ends else 0 :], inventory, names))}
    fitting = [it for it in reversed(offered.values()) if fold(it.text.lstrip('<"'), "ia").startswith(wanted)]
    return offset - len(typed), sorted(fitting, key=lambda it: (it.text != typed, not it.text.startswith(typed)))


def _candidates(statement: list[Token], inventory: Inventory, names: Names | None) -> list[Completion]:
    words = [token.text for token in statement]
    opened = _innermost_bracket(words)
    inside = words[opened + 1 :]
    features = _counted(Counter({name: values.total() for name, values in inventory.values.items()}))
    if opened >= 0 and words[opened] == "[":
        test = inside[len(inside) - inside[::-1].index(",") :] if "," in inside else inside
        relations = names.checked.cascade.presentation.relations if names and names.checked.cascade else {}
        if test[-1:] == ["."] and (having := [it for name, it in relations.items() if words[-2] in (name, "*")]):
            return _fixed(tuple(dict.fromkeys(role for it in having for role in it.roles)), "role")
        test = test[len(test) - test[::-1].index(".") :] if "." in test else test
        if test[1:2] in (["="], ["!="]):
            return [*_counted(inventory.values.get(test[0].strip('"'), Counter())), *_parameters(words)]
        if test[1:2] == ["in"]:
            return [*_defined(names, "list"), *_parameters(words)]
        return [*features, *_fixed(TEXT_ATTRIBUTES, "attribute"), *_defined(names, "relation")]
    if opened > 0 and words[opened - 1] == "agree":
        if ":" not in inside:
            return features
        if words[opened - 2] in keywords.CONDITIONS:
            return _captures(words)
    if words[:1] == ["show"]:
        return [*features, Completion("head", "keyword")]
    if len(words) == 1 and words[0] in keywords.STATEMENTS:
        return []
    if words[:1] == ["lexicon"] and len(words) == 2:
        return _fixed(["adds"], "keyword")
    if words[:1] == ["feature"] and "=" in words:
        values = _counted(inventory.values.get(words[1].strip('"'), Counter()))
        bare = Counter({name: counts[""] for name, counts in inventory.values.items() if counts[""]})
        return values if words[-1] in ("=", "|") and words[3:] else [*_counted(bare), *values]
    if words[:1] == ["level"] and not {"inside", "ignoring"} & set(words):
        return _fixed(("in order", *keywords.LEVEL_OPTIONS[2:]), "keyword")
    if "->" in words and not {"||", "unless"} & set(words[words.index("->") :]):
        return _in_actions(words, opened, names)
    in_call = opened > 0 and words[opened] == "(" and names and words[opened - 1] in names.with_parameters
    return [
        *_parameters(words),
        *(Completion(quote_tag(tag), f"{count:,}") for tag, count in inventory.tags.most_common() if tag),
        *(it for kind in ("label", "define", "list") for it in _defined(names, kind)),
        *(_counted(sum(inventory.values.values(), Counter())) if in_call else ()),
        *_fixed((*keywords.FUNCTIONS, *keywords.BINDERS), "keyword"),
        *_fixed(keywords.CONDITIONS if "->" in words else () if words else keywords.STATEMENTS, "keyword"),
    ]


def _in_actions(words: list[str], opened: int, names: Names | None) -> list[Completion]:
    if opened >= 0 or words[-1] in _TAKE_CAPTURES:
        return _captures(words)
    if words[-1] == "keep":
        return _fixed(("agreeing", *keywords.CONDITIONS), "keyword")
    if words[-1] in ("relate", "unrelate", "emit"):
        return _defined(names, "template" if words[-1] == "emit" else "relation")
    if words[-1] in ("->", ","):
        return [*_defined(names, "label"), *_fixed(keywords.ACTIONS, "action")]
    return [*_defined(names, "label"), *_fixed(keywords.CONDITIONS, "keyword")]


def _innermost_bracket(words: list[str]) -> int:
    opened = [-1]
    for number, word in enumerate(words):
        if word in ("(", "[", "{"):
            opened.append(number)
        elif word in (")", "]", "}") and len(opened) > 1:
            opened.pop()
    return opened[-1]


def _parameters(words: list[str]) -> list[Completion]:
    has_some = words[:1] == ["define"] and words[2:3] == ["("] and ")" in words
    return _fixed((word for word in words[3 : words.index(")")] if word != ","), "parameter") if has_some else []


def _captures(words: list[str]) -> list[Completion]:
    found, depth = [], 0
    for word, following in pairwise(words):
        depth += (word == "[") - (word == "]")
        found += [word] * (following == "=" and depth <= 0)
    return _fixed(found, "capture")


def _counted(counts: Counter[str]) -> list[Completion]:
    return [Completion(quote_name(name), f"{count:,}") for name, count in counts.most_common() if name]


def _fixed(words: Iterable[str], detail: str) -> list[Completion]:
    return [Completion(word, detail) for word in words]


def _defined(names: Names | None, kind: str) -> list[Completion]:
    return _fixed(names.defined(kind) if names else (), "definition" if kind == "define" else kind)
