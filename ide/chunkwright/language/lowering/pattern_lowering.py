"""From a pattern as typed to what it means: definitions are expanded, and shorthand is rewritten away.

The engine then needs only the few operators of `patterns.py`. The rest are defined by them, as in the calculus of
Karttunen, Chanod, Grefenstette and Schiller ("Regular expressions for language engineering", 1996). Expansion can
multiply a pattern's size, so size and depth are counted on the way and held to `limits.py`.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import groupby, pairwise
from typing import NamedTuple, assert_never

from chunkwright.language import limits, regexes
from chunkwright.language import patterns as p
from chunkwright.language.combining import (
    ANYTHING,
    EMPTY,
    all_of,
    alternatives,
    any_of,
    either,
    negation,
    restriction,
    sequence,
)
from chunkwright.language.deep import descend
from chunkwright.language.lowering.calls import with_calls
from chunkwright.language.lowering.scope import Scope
from chunkwright.language.lowering.stream_tests import check_regex, on_part, regex_fault, tag_test
from chunkwright.language.patterns import TEXT_ATTRIBUTES, One, Pattern, Test, fold
from chunkwright.language.printing import quote_text
from chunkwright.language.rules import Mention
from chunkwright.language.syntax.lexer import Token, stream_tags
from chunkwright.language.syntax.tree import Node, StatementError
from chunkwright.language.tables.lists import flag_set

_TOO_LARGE = f"with its definitions and repeats written out, this pattern has more than {limits.PATTERN_SIZE:,} parts"
TOO_DEEP = f"with its definitions written out, this pattern nests more than {limits.EXPANDED_NESTING} operators deep"
_BEFORE_DOLLAR = ("PRP", "WP", "PP")


class Argument(NamedTuple):
    """What was given for a parameter, with the names that were known there."""

    node: Node
    scope: Scope
    arguments: Mapping[str, "Argument | None"]
    meaning: Test | None = None
    """Of one alternative out of the node."""


class PatternLowering:
    """Lowers the patterns of one statement, and keeps count of what they hold.

    `captures` and `tags` grow as patterns are lowered, each with the token in this statement that brought it in.
    `damaged` says that a broken definition was used, so that further errors may be its fault.
    `arguments` are for the parameters of the body in hand. They are None while its own `define` is being checked.
    """

    def __init__(self, scope: Scope, defining: str = "", parameters: tuple[str, ...] = ()) -> None:
        self.scope, self.defining = scope, defining
        self.arguments: Mapping[str, Argument | None] = dict.fromkeys(parameters)
        self._calling = False
        self.captures: list[tuple[str, Token]] = []
        self.tags: dict[str, Token] = {}
        self.size = self.depth = self.deepest = 0
        self.damaged = self.reads_all_relations = False

    def pattern(self, node: Node) -> Pattern:
        self.depth += 1
        self._grow(node.token, 1, 0)
        pattern = descend(self.depth, self._lower, node) if node.parts or self.arguments else self._lower(node)
        self.depth -= 1
        return pattern

    def test(self, node: Node, where: str) -> Test:
        """A pattern that must be of one item, with no captures."""
        pattern = self._uncaptured(node, where)
        if not isinstance(pattern, One):
            raise StatementError(node.token, _not_one_item(pattern, where))
        return pattern.test

    def own_test(self, node: Node, where: str) -> Test:
        """One that does not look at the item's neighbours."""
        test = self.test(node, where)
        _refuse_contexts(test, node.token, where)
        return test

    def _lower(self, node: Node) -> Pattern:
        match node.kind:
            case "name":
                return self._name(node)
            case "call":
                return self._call(node)
            case "arguments":
                if len(node.parts) > 1:
                    raise StatementError(node.parts[1].token, "only a definition's arguments have commas between them")
                return self._lower(node.parts[0])
            case "tag":
                return self._tag(node)
            case "text":
                return self._text(node)
            case "any":
                return One(p.Always())
            case "start" | "end":
                return p.Edge(node.kind == "end")
            case "sequence":
                return self._sequence(node)
            case "either":
                return self._either(node)
            case "both":
                return self._both(node)
            case "repeat":
                return self._repeat(node)
            case "capture":
                return self._capture(node)
            case "complement":
                return p.Complement(self._uncaptured(node.parts[0], "under `~`"))
            case "not":
                return One(negation(self.test(node.parts[0], "under `!`")))
            case "some" | "all" | "no":
                return self._quantified(node)
            case "agree":
                return p.Agree(self.features(list(node.words)), self.pattern(node.parts[0]))
            case "free":
                return p.Free(self.pattern(node.parts[0]))
            case "contains":
                return sequence([ANYTHING, self.pattern(node.parts[0]), ANYTHING])
            case "restrict":
                return self._restrict(node)
            case "refine":
                return self._refine(node)
            case "children":
                return self._children(node)
            case "brackets":
                return One(all_of([self.test(part, "in `[ ]`") for part in node.parts]))
            case "has":
                return One(p.Has(self._attribute(node)))
            case "equals":
                return self._equals(node)
            case "like":
                return self._like(node)
            case "in":
                return self._in(node)
            case "role":
                return self._role(node)
            case "any_role":
                return self._any_role(node.token)
            case "field":
                name = self.scope.note("field", node.token).name
                return One(p.InField(name, self.test(node.parts[0], "in `[ ]`")))
            case "between":
                sides = [self._uncaptured(part, "in a context that is a test") for part in node.parts]
                return One(all_of(p.Beside(side, bool(after)) for after, side in enumerate(sides) if side != EMPTY))
            case "first":
                return One(p.First(*[self.test(part, "in `first( )`") for part in node.parts]))
            case "each":
                return self._each(node)
            case "tags":
                return self._stream_tags(node.token)
            case "part":
                text, test = "".join(word.text for word in node.words), self.test(node.parts[0], "in `part( )`")
                return One(on_part(test, None if text == "*" else int(text), node.token))
            case _:
                assert_never(node.kind)

    def _grow(self, token: Token, size: int, depth: int) -> None:
        self.size += size
        if self.size > limits.PATTERN_SIZE:
            raise StatementError(token, _TOO_LARGE)
        if self.depth + depth > self.deepest:
            self.deepest = self.depth + depth
            if self.deepest > limits.EXPANDED_NESTING:
                raise StatementError(token, TOO_DEEP)

    def _uncaptured(self, node: Node, where: str) -> Pattern:
        before = len(self.captures)
        pattern = self.pattern(node)
        if len(self.captures) > before:
            name, token = self.captures[before]
            inside = "" if token.value == name else f" in `{token.value}`"
            raise StatementError(token, f"the capture `{name}`{inside} may not stand {where}")
        return pattern

    def _plain(self, node: Node) -> tuple[Pattern, Test | None]:
        """The pattern and, if it is one item with no captures, its test."""
        before = len(self.captures)
        pattern = self.pattern(node)
        return pattern, pattern.test if isinstance(pattern, One) and len(self.captures) == before else None

    def _name(self, node: Node) -> Pattern:
        token, scope = node.token, self.scope
        name = token.value
        if name in self.arguments:
            if (argument := self.arguments[name]) and argument.meaning:
                return One(argument.meaning)
            with self._argument(token) as given:
                return self.pattern(given) if given else One(p.Always())
        definition = scope.definitions.get(name)
        if definition is None:
            if name == self.defining and not self._calling:
                raise StatementError(
                    token, f"`{name}` uses itself, and a definition cannot; the tag is written `<{name}>`"
                )
            pattern = self._category(token)
            scope.bare_tags.setdefault((scope.source.file, name), scope.mentions[-1].span)
            return pattern
        scope.note("define" if definition.words is None else "list", token)
        if definition.macro:
            usage = f"{name}({', '.join(definition.macro.parameters)})"
            raise StatementError(token, f"`{name}` needs its arguments, with no space before them: `{usage}`")
        self._grow(token, definition.size - 1, definition.depth - 1)
        self.captures += [(capture, token) for capture in definition.captures]
        self.tags = dict.fromkeys(definition.tags, token) | self.tags
        self.damaged |= definition.broken
        return definition.pattern if definition.words is None else definition.words.pattern

    def _has_parameters(self, name: str) -> bool:
        definition = None if name in self.arguments else self.scope.definitions.get(name)
        return bool(definition and definition.macro)

    def _call(self, node: Node) -> Pattern:
        """What the body brings in, and what is wrong with it, is placed at the outermost call."""
        token, scope, name = node.token, self.scope, node.token.value
        definition = None if name in self.arguments else scope.definitions.get(name)
        if name == self.defining and not self._calling:
            raise StatementError(token, f"`{name}` uses itself, and a definition cannot")
        if definition is None:
            message = f"no definition `{name}` with parameters has been made before this point"
            scope.unknown(token, message, filter(self._has_parameters, scope.definitions))
        else:
            scope.note("define" if definition.words is None else "list", token)
        if definition is None or definition.broken:
            self.damaged = True
            return One(p.Always())
        if not (macro := definition.macro):
            raise StatementError(token, f"`{name}` has no parameters; in a sequence, the tag `,` is written `<,>`")
        if (count := len(macro.parameters)) != len(node.parts):
            usage = f"`{name}({', '.join(macro.parameters)})` takes {count} argument{'s' * (count > 1)}"
            raise StatementError(token, f"{usage}, not {len(node.parts)}")
        given = [Argument(part, scope, self.arguments) for part in node.parts]
        captures, tags, nested, self._calling = len(self.captures), dict(self.tags), self._calling, True
        try:
            with self._within(macro.scope, dict(zip(macro.parameters, given, strict=True))):
                pattern = self.pattern(macro.body)
        except StatementError as mistake:
            raise StatementError(token, f"in `{name}`, " * (not nested) + mistake.message) from None
        finally:
            self._calling = nested
        self.captures[captures:] = [(capture, token) for capture, _ in self.captures[captures:]]
        self.tags = dict.fromkeys(self.tags, token) | tags
        if isinstance(pattern, One) and not self.arguments and not isinstance(pattern.test, p.Category | p.Always):
            scope.calls.setdefault(pattern.test, token.text + node.words[0].text)
        return pattern

    def _each(self, node: Node) -> Pattern:
        """A single value stands for its alternatives, each on its own."""
        *values, body = node.parts
        values = list(values[0].parts) if len(values) == 1 and values[0].kind == "either" else values
        given = [Argument(value, self.scope, self.arguments) for value in values]
        if len(node.parts) == 2 and len(values) == 1:
            given = [given[0]._replace(meaning=it) for it in alternatives(self.test(values[0], "after `in`"))]
        parts = []
        for argument in given:
            with self._within(self.scope, {**self.arguments, node.words[0].value: argument}):
                parts.append(self._plain(body))
        tests = [test for _, test in parts if test is not None]
        return One(any_of(tests)) if len(tests) == len(parts) else either(pattern for pattern, _ in parts)

    def _stream_tags(self, token: Token) -> Pattern:
        flags = "i" * ("i" in token.flags)
        if "r" in token.flags:
            check_regex(token)
            return One(p.StreamTag(p.Like("", token.value, flags)))
        if not (tags := stream_tags(token)):
            raise StatementError(token, "there is no tag in these quotes")
        return One(all_of(tag_test(tag, flags) for tag in tags))

    def _any_role(self, role: Token) -> Pattern:
        self.reads_all_relations, declared = True, self.scope.relations
        tests = [p.Role(name, it.roles.index(role.value)) for name, it in declared.items() if role.value in it.roles]
        if not tests:
            roles = dict.fromkeys(name for it in declared.values() for name in it.roles)
            self.scope.unknown(role, f"no relation declared before this point has the role `{role.value}`", roles)
            return One(p.Always())
        self.scope.calls.setdefault(test := any_of(tests), f"[*.{role.text}]")
        return One(test)

    @contextmanager
    def _within(self, scope: Scope, arguments: Mapping[str, Argument | None]) -> Iterator[None]:
        outer, self.scope, self.arguments = (self.scope, self.arguments), scope, arguments
        try:
            yield
        finally:
            self.scope, self.arguments = outer

    @contextmanager
    def _argument(self, parameter: Token) -> Iterator[Node | None]:
        """Names are meanwhile looked up where the argument was written."""
        self.scope.note("parameter", parameter)
        if given := self.arguments[parameter.value]:
            with self._within(given.scope, given.arguments):
                yield given.node
        else:
            yield None

    def _category(self, token: Token) -> Pattern:
        symbol = self.scope.note("label", token)
        self.scope.mentions.append(Mention("tag", symbol.name, symbol.span))
        self.tags.setdefault(symbol.name, token)
        return One(p.Category(symbol.name))

    def _tag(self, node: Node) -> Pattern:
        text = node.token.value
        if regexes.looks_like_regex(text) and not regex_fault(node.token, text):
            if twin := regexes.twin_without_dollar(text):
                exact = node.token.text.replace(f"{twin}$", f"{twin}\\$")
                message = f"as a regular expression this also matches {twin}; for {twin}$ alone, write {exact}"
                self.scope.warn(self.scope.span(node.token), message, exact)
            return One(p.Category(text, regex=True))
        return self._category(node.token)

    def _text(self, node: Node) -> Pattern:
        token = node.token
        words = token.value.split()
        if len(words) > 1 and any(map(str.isalpha, token.value)):
            apart = " ".join(quote_text(word) + token.flags for word in words)
            message = f"this is one word with a space in it, as [form={token.text}] is; for several, write {apart}"
            self.scope.warn(self.scope.span(token), message, f"({apart})")
        return One(p.AllOf((p.IsWord(), _one_of("form", [token]))))

    def _sequence(self, node: Node) -> Pattern:
        for one, other in pairwise(node.parts):
            if other.kind == "end" and one.token.end == other.token.start and one.token.text in _BEFORE_DOLLAR:
                message = f"`$` is the end of the row; the tag {one.token.text}$ is written <{one.token.text}\\$>"
                self.scope.warn(self.scope.span(one.token), message)
        return sequence([self.pattern(part) for part in with_calls(node.parts, self._has_parameters)])

    def _either(self, node: Node) -> Pattern:
        parts: list[Pattern] = []
        for plain, run in groupby([self._plain(part) for part in node.parts], lambda pair: pair[1] is not None):
            if plain:
                parts.append(One(any_of([test for _, test in run if test is not None])))
            else:
                parts += [pattern for pattern, _ in run]
        return either(parts)

    def _both(self, node: Node) -> Pattern:
        left = self.pattern(node.parts[0])
        for count, (operator, part) in enumerate(zip(node.words, node.parts[1:], strict=True)):
            if count == limits.REPEAT:
                raise StatementError(
                    operator, f"at most {limits.REPEAT:,} `&` and `-` may follow each other: use a list"
                )
            minus = operator.text == "-"
            if minus:
                self._check_hyphen(node.parts[count], part)
            right = self._uncaptured(part, "to the right of `-`") if minus else self.pattern(part)
            if isinstance(left, One) and isinstance(right, One):
                left = One(all_of([left.test, negation(right.test) if minus else right.test]))
            else:
                left = p.Both(left, p.Complement(right) if minus else right)
                self._grow(operator, 1, self.deepest - self.depth + 1 if isinstance(left.left, p.Both) else 1)
        return left

    def _check_hyphen(self, left: Node, right: Node) -> None:
        """One category less another is just the first, so `NP-SBJ` was meant as one name."""
        one, other = (node.parts[at] if node.kind == "sequence" else node for node, at in ((left, -1), (right, 0)))
        names = [node.token.value for node in (one, other) if node.kind == "name"]
        plain = len(names) == 2 and not any(name in self.scope.definitions or name in self.arguments for name in names)
        if plain and one.token.end + 1 == other.token.start:
            name = f"{one.token.text}-{other.token.text}"
            self.scope.warn(self.scope.span(one.token), f"`-` means `but not`; the tag {name} is written <{name}>")

    def _repeat(self, node: Node) -> Pattern:
        before, (least, most) = self.size, node.counts
        body = self.pattern(node.parts[0])
        self._grow(node.token, (self.size - before) * (max(least, most or 1) - 1), 0)
        return p.Repeat(body, least, most)

    def _capture(self, node: Node) -> Pattern:
        name = self.scope.note("capture", node.token, True).name
        self.captures.append((name, node.token))
        return p.Capture(name, self.pattern(node.parts[0]))

    def _quantified(self, node: Node) -> Pattern:
        test = self.test(node.parts[0], f"in `{node.kind}( )`")
        found = p.SomeReading(negation(test) if node.kind == "all" else test)
        return One(found if node.kind == "some" else p.Not(found))

    def features(self, tokens: list[Token]) -> tuple[str, ...]:
        for token in tokens:
            if token.value in TEXT_ATTRIBUTES:
                self.scope.error(token, f"only features can agree, and `{token.value}` is not one")
            else:
                self.scope.mention("agreement", token)
        return tuple(dict.fromkeys(token.value for token in tokens))

    def _restrict(self, node: Node) -> Pattern:
        before = self.size
        self.depth += 3
        body, left, right = [self._uncaptured(part, "in `restrict( )`") for part in node.parts]
        self.depth -= 3
        self._grow(node.token, self.size - before, 0)
        return restriction(body, left, right)

    def _refine(self, node: Node) -> Pattern:
        item, before = self.pattern(node.parts[0]), self.size
        test = self.test(node.parts[1], "in `[ ]`")
        return self._narrowed(item, test, node.token, self.size - before)

    def _children(self, node: Node) -> Pattern:
        item, before = self.pattern(node.parts[0]), self.size
        test = p.Children(self.pattern(node.parts[1]))
        _refuse_contexts(test, node.token, "in `{ }`")
        return self._narrowed(item, test, node.token, self.size - before)

    def _narrowed(self, item: Pattern, test: Test, token: Token, size: int) -> Pattern:
        match item:
            case One(own):
                return One(all_of([own, test]))
            case p.Capture(name, body):
                return p.Capture(name, self._narrowed(body, test, token, size))
            case p.Free(body):
                return p.Free(self._narrowed(body, test, token, size))
            case p.Either(parts):
                self._grow(token, size * (len(parts) - 1), 0)
                return p.Either(tuple(self._narrowed(part, test, token, size) for part in parts))
        raise StatementError(token, _not_one_item(item, f"before `{token.text}`"))

    def _attribute(self, node: Node) -> str:
        if node.token.value not in TEXT_ATTRIBUTES:
            self.scope.mention("feature", node.token)
        return node.token.value

    def _equals(self, node: Node) -> Pattern:
        attribute = self._attribute(node)
        values = [value for word in node.words[1:] for value in self._values(word, attribute)]
        return One(_one_of(attribute, values) if values else p.Always())

    def _values(self, word: Token, attribute: str) -> list[Token]:
        """The value itself, or those that were given for a parameter."""
        if word.kind != "name" or word.value not in self.arguments:
            if attribute not in TEXT_ATTRIBUTES and not word.flags:
                self.scope.mention("value", word, attribute)
            return [word]
        self._grow(word, 1, 0)
        with self._argument(word) as given:
            parts = () if given is None else given.parts if given.kind == "either" else (given,)
            if any(part.kind not in ("name", "text", "tag") for part in parts):
                raise StatementError(word, f"`{word.value}` stands for a value of {attribute}, or several with `|`")
            return [value for part in parts for value in self._values(part.token, attribute)]

    def _like(self, node: Node) -> Pattern:
        token = node.words[1]
        source = fold(token.value, "a") if "a" in token.flags else token.value
        if fault := regex_fault(token, source):
            self.scope.error(token, f"this is not a regular expression: {fault}")
        return One(p.Like(self._attribute(node), source, flag_set(token.flags)))

    def _in(self, node: Node) -> Pattern:
        test = self._list(node.words[1], self._attribute(node))
        return One(test or p.Always())

    def _list(self, token: Token, attribute: str) -> Test | None:
        if token.value in self.arguments:
            with self._argument(token) as given:
                if given and given.kind != "name":
                    raise StatementError(token, f"`{token.value}` stands for the name of a list")
                return self._list(given.token, attribute) if given else None
        definitions = self.scope.definitions
        definition = definitions.get(token.value)
        self.scope.note("list", token)
        if definition is None or definition.words is None:
            lists = [name for name, other in definitions.items() if other.words is not None]
            self.scope.unknown(token, f"no list `{token.value}` has been made before this point", lists)
            return None
        return definition.words.test(attribute)

    def _role(self, node: Node) -> Pattern:
        (name, role), scope = node.words, self.scope
        scope.note("relation", name)
        declared = scope.relations.get(name.value)
        if declared is None:
            hint = f"write `relation {name.text}(dependent, head);` before this"
            scope.unknown(name, f"the roles of `{name.value}` have not been declared", scope.relations, hint)
        elif role.value in declared.roles:
            return One(p.Role(name.value, declared.roles.index(role.value)))
        elif declared.roles:
            hint = "its roles are " + ", ".join(declared.roles)
            scope.unknown(role, f"`{name.value}` has no role `{role.value}`", declared.roles, hint)
        return One(p.Always())


def _one_of(attribute: str, values: list[Token]) -> Test:
    groups: dict[str, set[str]] = {}
    for value in values:
        groups.setdefault(flag_set(value.flags), set()).add(fold(value.value, value.flags))
    return any_of([p.OneOf(attribute, frozenset(texts), flags) for flags, texts in groups.items()])


def _refuse_contexts(test: Test, token: Token, where: str) -> None:
    if any(isinstance(part, p.Beside) for part in p.walk(test)):
        raise StatementError(token, f"a context cannot be a test {where}")


def _not_one_item(pattern: Pattern, where: str) -> str:
    message = f"only a test on one item can stand {where}"
    if any(isinstance(part, p.Entries) for part in (pattern, *p.parts_of(pattern))):
        return f"{message}, and this list has entries of several words; `[form in LIST]` tests one word"
    return f"{message}; for a longer pattern use `~`" if where == "under `!`" else message
