"""From a rule as typed to a `Rule`, checking each use of a capture."""

import re
from typing import assert_never

from chunkwright.language import rules as r
from chunkwright.language.combining import EMPTY
from chunkwright.language.lowering.pattern_lowering import PatternLowering
from chunkwright.language.lowering.scope import Scope
from chunkwright.language.lowering.stream_tests import check_regex
from chunkwright.language.patterns import TEXT_ATTRIBUTES, AllOf, Children, Like, Pattern, captures_in, walk
from chunkwright.language.regexes import group_count, last_group_in
from chunkwright.language.rules import Mention, Ref, Text
from chunkwright.language.syntax.lexer import NAME, Token, stream_tags
from chunkwright.language.syntax.tree import (
    ActionNode,
    AgreementNode,
    ContextNode,
    Node,
    Path,
    Setting,
    Statement,
    StatementError,
)
from chunkwright.language.tables.frames import Frames

_PLACEHOLDER = re.compile(rf"\{{\{{|\}}\}}|\\[{{}}]|\{{\s*({NAME}(?:\.(?:{NAME}(?:\[\w+\])?))*)\s*\}}|[{{}}]")


class RuleLowering:
    def __init__(self, scope: Scope, patterns: PatternLowering) -> None:
        self.scope, self.patterns = scope, patterns
        self.pattern: Pattern = EMPTY
        self.own: set[str] = set()
        self.readable: set[str] = set()
        self._compares = False

    def rule(self, name: str, statement: Statement, node: Node) -> r.Rule:
        pattern = self.pattern = self.patterns.pattern(node)
        self.own = {capture for capture, _ in self.patterns.captures}
        self.readable = set(self.own)
        contexts = [self._context(part) for part in statement.conditions if isinstance(part, ContextNode)]
        self.patterns.damaged |= statement.broken
        agreements = [self._agreement(part) for part in statement.conditions if isinstance(part, AgreementNode)]
        self._compares = any(not each.negated for each in agreements)
        actions = [self._action(action) for action in statement.actions]
        return r.Rule(name, pattern, tuple(actions), tuple(contexts), tuple(agreements), self.scope.statement)

    def _context(self, node: ContextNode) -> r.Context:
        before, negated = len(self.patterns.captures), node.token.text == "unless"
        left, right = self._side(node.left), self._side(node.right)
        if not negated:
            self.readable.update(capture for capture, _ in self.patterns.captures[before:])
        return r.Context(left, right, negated, self.scope.source.span(node.token.start, node.end))

    def _side(self, node: Node) -> Pattern | None:
        pattern = self.patterns.pattern(node)
        return None if pattern == EMPTY else pattern

    def _agreement(self, node: AgreementNode) -> r.IfAgree:
        captures = tuple(self._ref((token,)).capture for token in node.captures)
        span = self.scope.source.span(node.token.start, node.end)
        return r.IfAgree(self.patterns.features(node.features), captures, span, node.token.text == "unless")

    def _ref(self, path: Path, changed_by: str = "", is_value: bool = False) -> Ref:
        token, scope = path[0], self.scope
        name = scope.note("capture", token).name
        for step in path[1 : len(path) - is_value]:
            scope.note("field", step)
        if is_value and len(path) > 1 and path[-1].value not in TEXT_ATTRIBUTES:
            scope.mention("feature", path[-1])
        if name not in (self.own if changed_by else self.readable) and not self.patterns.damaged:
            if name in self.readable:
                scope.error(
                    token, f"`{name}` is captured in a context, which is only read: `{changed_by}` cannot use it"
                )
            elif any(name == other for other, _ in self.patterns.captures):
                scope.error(token, f"`{name}` is captured after `unless`, so it is empty whenever the rule fires")
            else:
                hint = f"name a part of the pattern, as in `{name}=NOUN`"
                scope.unknown(token, f"this rule has no capture `{name}`", sorted(self.readable), hint)
        return Ref(name, tuple(step.value for step in path[1:]))

    def _action(self, node: ActionNode) -> r.Action:
        match node.kind:
            case "keep":
                if node.words and not self._compares and not self.patterns.damaged:
                    self.scope.error(node.words[0], "`keep agreeing` needs an `if agree(…)` in its rule")
                return r.KeepAgreeing() if node.words else r.Keep()
            case "emit":
                return r.Emit(self.scope.note("template", node.label, True).name, self._slots(node.settings))
            case "relate" | "unrelate":
                name = self.scope.use_relation(node.label, len(node.targets))
                return r.Relate(name, tuple(map(self._ref, node.targets)), node.kind == "unrelate")
            case "group":
                target = self._target(node, fields=False) if node.targets else None
                return r.Group(self._label(node), target, self._assignments(node.settings))
            case "insert":
                target = self._target(node) if node.targets else None
                return r.Insert(self._label(node), node.after, target)
            case "plain":
                return self._plain(node)
            case "fill":
                return self._fill(node, self._target(node, fields=False))
            case "set":
                return r.Set(self._target(node), self._assignments(node.settings))
            case "unset":
                return r.Unset(self._target(node), tuple(map(self._unset, node.settings)))
            case "retag" | "append":
                return self._retag(node)
            case _:
                assert_never(node.kind)

    def _target(self, node: ActionNode, fields: bool = True) -> Ref:
        target = self._ref(node.targets[0], node.token.text)
        if target.path and not fields:
            raise StatementError(
                node.targets[0][1], f"`{node.token.text}` takes a capture of this rule, not a field of one"
            )
        return target

    def _plain(self, node: ActionNode) -> r.PlainAction:
        (kind,) = (it for it in r.PlainAction.__subclasses__() if it.__name__.lower() == node.token.text)
        operands: list[object] = [self._target(node, kind.takes_fields)]
        operands += [self._label(node)] if node.label is not node.token else []
        operands += [self.patterns.own_test(node.test, f"after `{node.token.text}`")] if node.test else []
        return kind(*operands)  # type: ignore[arg-type]

    def _retag(self, node: ActionNode) -> r.Retag:
        first, new = node.words[0], stream_tags(node.words[-1])
        appends = len(node.words) == 1
        if appends and not "".join(new).startswith('"'):
            raise StatementError(first, "a new reading starts with its lemma, as in `append x '\"run\" n sg'`")
        old = _old_tags(first) if len(node.words) == 3 else None if first.text == "as" else ()
        copies = node.kind == "append" and not appends
        return r.Retag(self._target(node), old, new, appends, copies, node.part, self._sources(node, new))

    def _sources(self, node: ActionNode, new: tuple[str, ...]) -> tuple[Like, ...]:
        if not node.test:
            return ()
        test = self.patterns.own_test(node.test, "after `from`")
        tests = test.tests if isinstance(test, AllOf) else (test,)
        sources = tuple(it for it in tests if isinstance(it, Like) and it.attribute in ("form", "lemma"))
        if len(sources) < len(tests) or any("a" in it.flags for it in sources):
            raise StatementError(node.test.token, "`from` takes expressions with groups, as in `from [form~/(.+)s/]`")
        wanted = last_group_in(" ".join(new))
        if wanted > sum(group_count(it.regex) for it in sources):
            raise StatementError(node.words[-1], f"there is no group for `${wanted}` after `from`")
        return sources

    def _fill(self, node: ActionNode, target: Ref) -> r.Fill:
        if any(
            isinstance(part, Children) and target.capture in captures_in(part) for part in walk(self.pattern, False)
        ):
            raise StatementError(
                node.targets[0][0], "`fill` takes an item of the row; to go into phrases, use `inside`"
            )
        token = node.label
        name, tables = self.scope.note("frames", token).name, self.scope.frames
        if name not in tables:
            self.scope.unknown(token, f"no frames `{name}` have been declared before this point", tables)
        return r.Fill(target, tables.get(name, Frames(name, (), ())))

    def _label(self, node: ActionNode) -> str:
        if any(letter.isspace() for letter in node.label.value):
            self.scope.error(node.label, "a label cannot hold white space")
        return self.scope.note("label", node.label, True).name

    def _unset(self, setting: Setting) -> str:
        if setting.values:
            raise StatementError(setting.values[0][0], "`unset` takes features without values, as in `unset x[Func]`")
        if setting.name.value not in TEXT_ATTRIBUTES:
            self.scope.mention("feature", setting.name)
        return self._changeable(setting.name)

    def _changeable(self, token: Token) -> str:
        if token.value == "form":
            self.scope.error(token, "no rule can change a word's form")
        return token.value

    def _assignments(self, settings: list[Setting]) -> r.Assignments:
        self._each_once(settings)
        self.scope.assigned += [Mention("feature", it.name.value, self.scope.span(it.name)) for it in settings]
        return tuple((self._changeable(setting.name), self._value(setting)) for setting in settings)

    def _each_once(self, settings: list[Setting]) -> None:
        seen = set()
        for setting in settings:
            if setting.name.value in seen:
                self.scope.error(setting.name, f"`{setting.name.value}` is given twice")
            seen.add(setting.name.value)

    def _value(self, setting: Setting) -> r.Value:
        literals = []
        for path in setting.values:
            token = path[0]
            value = self._ref(path, is_value=True) if len(path) > 1 else self._text(token)
            if isinstance(value, Ref) or not all(isinstance(part, str) for part in value.parts):
                if len(setting.values) > 1:
                    raise StatementError(token, "a value that comes from a capture cannot stand beside `|`")
                return value
            literals.append("".join(map(str, value.parts)))
            self.scope.assigned.append(Mention("value", literals[-1], self.scope.span(token), setting.name.value))
        return tuple(dict.fromkeys(literals)) or ("",)

    def _slots(self, settings: list[Setting]) -> tuple[tuple[str, Text], ...]:
        self._each_once(settings)
        slots = []
        for setting in settings:
            if len(setting.values) != 1:
                raise StatementError(
                    setting.name, 'a slot takes one capture or text, as in `buyer=a` or `note="by {a}"`'
                )
            path = setting.values[0]
            is_capture = path[0].kind == "name" and (not path[0].text.isdecimal() or path[0].text in self.readable)
            text = Text((self._ref(path, is_value=True),)) if is_capture else self._text(path[0])
            slots.append((setting.name.value, text))
        return tuple(slots)

    def _text(self, token: Token) -> Text:
        """Splits a quoted text at its `{…}` parts. Doubled braces stand for themselves."""
        if token.flags:
            self.scope.error(token, "flags belong to tests; a value is written out as it stands")
        if token.kind != "text":
            return Text((token.value,))
        parts: list[str | Ref] = []
        typed, literal, done = token.text[1 : token.text.rindex('"')], "", 0
        for found in _PLACEHOLDER.finditer(typed):
            literal += typed[done : found.start()]
            done = found.end()
            if found[1]:
                parts += [_literal(literal), self._ref(_path(found[1], token.start + 1 + found.start(1)), "", True)]
                literal = ""
            elif len(found[0]) == 2:
                literal += found[0][1]
            else:
                raise StatementError(
                    token, "braces in a text hold a capture, as in `{x}`; for a brace itself, double it"
                )
        return Text(tuple(part for part in (*parts, _literal(literal + typed[done:])) if part != ""))


def _literal(typed: str) -> str:
    return Token("text", f'"{typed}"', 0, 0).value


def _path(text: str, start: int) -> Path:
    return tuple(
        Token("name", step[0], start + step.start(), start + step.end()) for step in re.finditer("[^.]+", text)
    )


def _old_tags(token: Token) -> tuple[str, ...] | Like:
    if token.flags in ("r", "ri", "ir"):
        check_regex(token)
        return Like("", token.value, token.flags.replace("r", ""))
    if token.flags:
        raise StatementError(token, "the tags that `retag` replaces take no flags but `r` or `ri`")
    if not (tags := stream_tags(token)):
        raise StatementError(token, "there is no tag here to replace")
    return tags
