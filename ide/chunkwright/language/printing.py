"""Writes tests, patterns, actions and conditions in the rule syntax. What is printed reads back with the same meaning.

The exceptions need a declaration: a role is printed by its number unless `relations` name it.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import takewhile

from chunkwright.language import patterns as p
from chunkwright.language import rules as r
from chunkwright.language.patterns import TEXT_ATTRIBUTES, Pattern, Test
from chunkwright.language.regexes import looks_like_regex
from chunkwright.language.syntax.keywords import ACTIONS, CONDITIONS, FUNCTIONS, LEVEL_OPTIONS, STATEMENTS
from chunkwright.language.syntax.lexer import NAME
from chunkwright.model.sentences import RelationType
from chunkwright.model.subreadings import is_lemma

_NAME = re.compile(NAME)
_RESERVED = frozenset((*STATEMENTS, *ACTIONS, *CONDITIONS, *FUNCTIONS, *LEVEL_OPTIONS, "as", "_"))
_EITHER, _BOTH, _SEQUENCE, _PREFIX, _REPEAT, _NOT, _ATOM = range(7)
_REPEATS = {(0, 1): "?", (0, None): "*", (1, None): "+"}
Relations = Mapping[str, RelationType] | None


def quote_text(text: str) -> str:
    """A word, or any other text, in double quotes."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\t", "\\t")
    return f'"{escaped}"'


def quote_name(text: str) -> str:
    """A label, feature, value or the like: bare where that is safe, else in double quotes."""
    return text if _NAME.fullmatch(text) and text not in _RESERVED else quote_text(text)


def quote_tag(text: str) -> str:
    """A pattern for exactly this category. A bare name is right only where no definition has that name."""
    if _NAME.fullmatch(text) and text not in _RESERVED:
        return text
    if len(text) == 1:
        return f"<{text}>"
    if text.startswith(">"):
        return "<(\\>)" + _escaped(text[1:]) + ">"
    if text and not looks_like_regex(text) and not text.endswith(" -"):
        return "<" + text.replace(">", "\\>") + ">"
    return "<" + (_escaped(text) or "()") + ">"


def quote_tags(tags: Iterable[str]) -> str:
    """Stream tags, in single quotes. One in double quotes is a lemma."""

    def escaped(tag: str) -> str:
        lemma = is_lemma(tag)
        text = re.sub(r"""[\\'"]""" if lemma else r"""[\\'"\s]""", r"\\\g<0>", tag[1:-1] if lemma else tag)
        return f'"{text}"' if lemma else text

    return f"'{' '.join(map(escaped, tags)) or ' '}'"


def _escaped(text: str) -> str:
    return re.sub(r"[\\.^$*+?{}\[\]|()>]|(?<= )-", r"\\\g<0>", text)


def show_repeat(least: int, most: int | None) -> str:
    counts = str(least) if least == most else f"{least},{'' if most is None else most}"
    return _REPEATS.get((least, most), f"{{{counts}}}")


def show_test(test: Test, relations: Relations = None, most: int | None = None, names: p.Names | None = None) -> str:
    """With `most`, longer sets of texts are cut short for display, and no longer read back.

    With `names`, what has a name is shown by it.
    """
    return _Printer(relations, most, names).test(test)[0]


def show_pattern(
    pattern: Pattern, relations: Relations = None, most: int | None = None, names: p.Names | None = None
) -> str:
    return _Printer(relations, most, names).pattern(pattern)[0]


def show_context(
    context: r.Context | r.IfAgree, relations: Relations = None, most: int | None = None, names: p.Names | None = None
) -> str:
    if isinstance(context, r.IfAgree):
        return (
            f"{'unless' if context.negated else 'if'} agree({_names(context.features)}: {', '.join(context.captures)})"
        )
    left, right = (show_pattern(side, relations, most, names) if side else "" for side in (context.left, context.right))
    return " ".join(filter(None, ("unless" if context.negated else "||", left, "_", right)))


def show_action(action: r.Action, relations: Relations = None) -> str:
    match action:
        case r.Group(label, target, assignments):
            phrase = quote_name(label) + _assignments(assignments)
            return f"group {_ref(target)} as {phrase}" if target else phrase
        case r.PlainAction(target):
            new_label, test = getattr(action, "label", None), getattr(action, "test", None)
            shown = quote_name(new_label) if new_label else show_test(test, relations) if test else ""
            shown = {"[": shown, ".": f" ({shown})", "": ""}.get(shown[:1], f" {shown}")
            return f"{type(action).__name__.lower()} {_ref(target)}{shown}"
        case r.Set(target, assignments):
            return f"set {_ref(target)}{_assignments(assignments)}"
        case r.Unset(target, features):
            return f"unset {_ref(target)}[{_names(features, ', ')}]"
        case r.Retag(target, old, new, appends, copies, part, sources):
            replaced = f"'{old.regex}'r{old.flags}" if isinstance(old, p.Like) else quote_tags(old or ())
            how = "" if appends else "as " if old is None else f"{replaced} as " if old else "with "
            ending = f" in part {part}" * bool(part)
            ending += f" from {show_test(p.AllOf(sources), relations)}" if sources else ""
            return f"{'append' if appends or copies else 'retag'} {_ref(target)} {how}{quote_tags(new)}{ending}"
        case r.KeepAgreeing():
            return "keep agreeing"
        case r.Insert(label, after, target):
            place = ("after" if after else "before") + (f" {_ref(target)}" if target else "")
            return f"insert {quote_name(label)} {place}"
        case r.Relate(name, args, undo):
            return f"{'unrelate' if undo else 'relate'} {quote_name(name)}({', '.join(map(_ref, args))})"
        case r.Emit(name, slots):
            return f"emit {quote_name(name)}({', '.join(f'{quote_name(slot)}={_slot(text)}' for slot, text in slots)})"
        case r.Fill(target, frames):
            return f"fill {frames.name} for {_ref(target)}"
        case r.Keep():
            return "keep"


def _names(names: Iterable[str], between: str = " ") -> str:
    return between.join(map(quote_name, names))


def _ref(ref: r.Ref) -> str:
    return ".".join([ref.capture, *map(quote_name, ref.path)])


def _text(text: r.Text) -> str:
    parts = [
        re.sub("[{}]", r"\g<0>\g<0>", part) if isinstance(part, str) else f"{{{'.'.join([part.capture, *part.path])}}}"
        for part in text.parts
    ]
    return quote_text("".join(parts))


def _slot(text: r.Text) -> str:
    return _ref(text.parts[0]) if len(text.parts) == 1 and isinstance(text.parts[0], r.Ref) else _text(text)


def _assignments(assignments: r.Assignments) -> str:
    def shown(value: r.Value) -> str:
        if isinstance(value, tuple):
            return "|".join(one if quote_name(one) == one else _text(r.Text((one,))) for one in value)
        return _ref(value) if isinstance(value, r.Ref) else _text(value)

    return f"[{', '.join(f'{quote_name(name)}={shown(value)}' for name, value in assignments)}]" if assignments else ""


def _is_tag(test: Test) -> bool:
    match test:
        case p.StreamTag(p.OneOf(_, texts, ""), 0, False):
            return len(texts) == 1
    return False


class _Printer:
    """Each method gives a text, and how tightly its outermost operator binds."""

    def __init__(self, relations: Relations, most: int | None, names: p.Names | None) -> None:
        self.relations, self.most, self.names = relations or {}, most, names or {}

    def inside(self, pattern: Pattern, binding: int) -> str:
        text, own = self.pattern(pattern)
        return text if own >= binding else f"({text})"

    def pattern(self, pattern: Pattern) -> tuple[str, int]:
        match pattern:
            case p.One(test):
                return self.test(test)
            case p.Entries() if pattern in self.names:
                return self.names[pattern], _ATOM
            case p.Entries(entries, flags):
                phrases = (" ".join(quote_text(word) + flags for word in entry) for entry in sorted(entries))
                return self._choices(list(phrases), " | "), _EITHER
            case p.Edge(end):
                return "$" if end else "^", _ATOM
            case p.Sequence(parts):
                row = " ".join(self.inside(part, _PREFIX) for part in parts)
                return (row, _SEQUENCE) if parts else (".{0}", _REPEAT)
            case p.Either(parts):
                return (" | ".join(self.inside(part, _EITHER) for part in parts), _EITHER) if parts else ("!.", _NOT)
            case p.Repeat(body, least, most):
                return self.inside(body, _NOT) + show_repeat(least, most), _REPEAT
            case p.Both(left, right):
                sign, right = ("-", right.body) if isinstance(right, p.Complement) else ("&", right)
                return f"{self.inside(left, _BOTH)} {sign} {self.inside(right, _SEQUENCE)}", _BOTH
            case p.Complement(body):
                return "~" + self.inside(body, _PREFIX), _PREFIX
            case p.Capture(name, body):
                return f"{name}={self.inside(body, _PREFIX)}", _PREFIX
            case p.Agree(features, body):
                return f"agree({_names(features)}: {self.inside(body, _EITHER)})", _ATOM
            case p.Free(body):
                return f"free({self.inside(body, _EITHER)})", _ATOM

    def test(self, test: Test) -> tuple[str, int]:
        if self.names and test in self.names:
            return self.names[test], _ATOM
        if check := self._check(test):
            return f"[{check}]", _ATOM
        match test:
            case p.Category(name, regex):
                return "<" + name.replace(">", "\\>") + ">" if regex else quote_tag(name), _ATOM
            case p.Not(p.SomeReading(p.Not(inner))):
                return f"all({self.test(inner)[0]})", _ATOM
            case p.Not(p.SomeReading(inner)):
                return f"no({self.test(inner)[0]})", _ATOM
            case p.SomeReading(inner):
                return f"some({self.test(inner)[0]})", _ATOM
            case p.Not(inner):
                return "!" + self.inside(p.One(inner), _ATOM), _NOT
            case p.AnyOf(tests):
                return self._any_of(list(tests))
            case p.AllOf(tests):
                return self._all_of(list(tests))
            case p.Children():
                return self._all_of([test])
            case p.Beside(pattern, after):
                side = self.inside(pattern, _EITHER)
                return f"(_ {side})" if after else f"({side} _)", _ATOM
            case p.First(among, inner_test):
                return f"first({self.test(among)[0]}: {self.test(inner_test)[0]})", _ATOM
            case p.StreamTag():
                return self._stream_tag(test), _ATOM
            case p.IsWord():
                return "(a word)", _ATOM
            case p.InEntry(entries, index, length):
                return f"{self.names.get(entries, 'list')}, word {index + 1} of {length}", _EITHER
            case (
                p.Always() | p.OneOf() | p.Like() | p.Has() | p.Role() | p.InField()
            ):  # `_check` shows all but the first.
                return ".", _ATOM

    def _stream_tag(self, tag: p.StreamTag) -> str:
        match tag.test:
            case p.Has():
                shown = "."
            case p.OneOf() | p.Like() if tag.lemma:
                shown = self.test(replace(tag.test, attribute="lemma"))[0]
            case p.OneOf(_, texts, flags):
                shown = " | ".join(quote_tags([text]) + flags for text in sorted(texts))
            case p.Like(_, regex, flags):
                shown = f"'{regex}'r{flags}"
        return shown if tag.part == 0 else f"part({'*' if tag.part is None else tag.part}: {shown})"

    def _any_of(self, tests: list[Test]) -> tuple[str, int]:
        """Alternatives were flattened, so those that make up a definition are put under its name again."""
        named: list[Test] = []
        for whole in self.names:
            if isinstance(whole, p.AnyOf) and all(part in tests for part in whole.tests):
                tests = [part for part in tests if part not in whole.tests]
                named.append(whole)
        return self.pattern(p.Either(tuple(map(p.One, named + tests))))

    def _all_of(self, tests: list[Test]) -> tuple[str, int]:
        bases: list[tuple[str, int]] = []
        checks, children = [], ""
        while tests:
            match tests:
                case [p.IsWord(), forms, *rest] if words := self._words(forms):
                    bases.append((self._choices(words, " | "), _EITHER if len(words) > 1 else _ATOM))
                case [p.StreamTag() as one, p.StreamTag() as other, *rest] if _is_tag(one) and _is_tag(other):
                    run = [one, *takewhile(_is_tag, [other, *rest])]
                    bases.append((f"'{' '.join(self._stream_tag(it)[1:-1] for it in run)}'", _ATOM))  # type: ignore[arg-type]
                    rest = tests[len(run) :]
                case [p.Children(pattern), *rest]:
                    inner = self.inside(pattern, _EITHER)
                    children += f"{{({inner})}}" if inner.isdecimal() else f"{{{inner}}}"
                case [first, *rest]:
                    if check := self._check(first):
                        checks.append(check)
                    else:
                        bases.append(self.test(first))
            tests = rest
        suffix = (f"[{', '.join(checks)}]" if checks else "") + children
        if len(bases) > 1:
            bases = [(" & ".join(text if own > _BOTH else f"({text})" for text, own in bases), _BOTH)]
        base, binding = bases[0] if bases else ("" if checks else ".", _ATOM)
        return ((base if binding == _ATOM else f"({base})") + suffix, _ATOM) if suffix else (base, binding)

    def _words(self, test: Test) -> list[str]:
        parts = test.tests if isinstance(test, p.AnyOf) else (test,)
        forms = [part for part in parts if isinstance(part, p.OneOf) and part.attribute == "form"]
        if len(forms) < len(parts):
            return []
        return [quote_text(text) + part.flags for part in forms for text in sorted(part.texts)]

    def _check(self, test: Test) -> str:
        """The test as it is written inside square brackets, if it can be."""
        bang = "!" if isinstance(test, p.Not) else ""
        match test.test if isinstance(test, p.Not) else test:
            case p.OneOf(attribute, texts, flags) if name := self.names.get(p.OneOf("", texts, flags)):
                return "" if bang else f"{quote_name(attribute)} in {name}"
            case p.OneOf(attribute, texts, flags) if texts:
                quote = quote_text if flags or attribute in TEXT_ATTRIBUTES else quote_name
                return f"{quote_name(attribute)}{bang}={self._choices([quote(t) + flags for t in sorted(texts)], '|')}"
            case p.Like(attribute, regex, flags):
                source = re.sub(r"\\.|/", lambda found: "\\/" if found[0] == "/" else found[0], regex)
                return f"{quote_name(attribute)}{bang}~/{source}/{flags}"
            case p.Has(attribute):
                return bang + quote_name(attribute)
            case p.InField(name, p.AnyOf(tests)):
                values = [self._check(p.InField(name, it)).partition("=") for it in tests]
                return f"{values[0][0]}{bang}={'|'.join(value for _, _, value in values)}"
            case p.InField(name, inner):
                return f"{bang}{quote_name(name)}.{self._check(inner)}"
            case p.Role(relation, index):
                role = self.relations[relation].roles[index] if relation in self.relations else str(index + 1)
                return f"{bang}{quote_name(relation)}.{quote_name(role)}"
        return ""

    def _choices(self, texts: list[str], between: str) -> str:
        if self.most is not None and len(texts) > self.most:
            texts = [*texts[: self.most], f"… {len(texts) - self.most:,} more"]
        return between.join(texts)
