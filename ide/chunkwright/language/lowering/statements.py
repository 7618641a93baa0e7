"""Goes through a grammar's statements in order, into its includes, and builds the `Cascade`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from chunkwright.language import limits
from chunkwright.language.files import Files, resolved
from chunkwright.language.lowering.declarations import Declarations
from chunkwright.language.lowering.pattern_lowering import TOO_DEEP, PatternLowering
from chunkwright.language.lowering.reuse import Reuse, lower_rule
from chunkwright.language.lowering.scope import LineIndex, Scope
from chunkwright.language.lowering.symbols import Symbol
from chunkwright.language.patterns import Test
from chunkwright.language.rules import Cascade, Example, Level, Rule
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.passages import parsed
from chunkwright.language.syntax.tree import Statement, StatementError
from chunkwright.model.errors import GrammarError, Span
from chunkwright.model.shipped import shipped_grammars


@dataclass
class OpenLevel:
    """A level being filled. `tests` holds each category that it tests for, where, and in which rule (from 1)."""

    level: Level
    rules: list[Rule] = field(default_factory=list)
    tests: list[tuple[str, Span, int]] = field(default_factory=list)
    count: int = 0


class Lowering:
    def __init__(self, file: str, overrides: Mapping[str, str], reuse: Reuse | None = None) -> None:
        self.file, self._reuse = file, reuse
        self.scope = Scope(LineIndex(file, ""))
        self.files = Files(overrides)
        self.declarations = Declarations(self.scope, self.files, reuse)
        self.drafts: list[OpenLevel] = []
        self.examples: list[Example] = []
        self._names: dict[tuple[str, str], list[Span]] = {}
        self._reusable: set[tuple[str, str]] = set()
        self._open: list[str] = []
        self._done: set[str] = set()
        self._includes = 0

    def cascade(self) -> Cascade:
        levels = tuple(replace(draft.level, rules=tuple(draft.rules)) for draft in self.drafts)
        declared, mentions = self.declarations, tuple(self.scope.mentions)
        return Cascade(
            self.file,
            levels,
            declared.preparation,
            declared.presentation(),
            tuple(self.examples),
            mentions,
            self.scope.names(),
            tuple(self.scope.early_labels),
            tuple(self.scope.declared()),
        )

    def read(self, file: str, text: str) -> None:
        """A file that was read before gives its levels and rules again, but declares nothing twice."""
        scope, key = self.scope, resolved(Path(file))
        outer, scope.source = scope.source, LineIndex(file, text)
        passages = list(self._reuse.passages.of(text)) if self._reuse else [(0, parsed(text))]
        mistakes = [(shift, mistake) for shift, passage in passages for mistake in passage.mistakes]
        for shift, mistake in mistakes[: limits.ERRORS]:
            scope.source.shift = shift
            scope.report(mistake)
        self._open.append(key)
        for shift, statement in [(shift, it) for shift, passage in passages for it in passage.statements]:
            scope.source.shift = shift
            if key not in self._done or statement.kind in ("level", "rule", "include"):
                self._statement(statement)
            if scope.size > limits.GRAMMAR_SIZE:
                break
        self._done.add(self._open.pop())
        scope.source = outer

    def _statement(self, statement: Statement) -> None:
        scope, kind = self.scope, statement.kind
        scope.statement = scope.source.span(statement.first.start, statement.end)
        patterns = PatternLowering(scope)
        try:
            if kind == "rule":
                self._rule(statement, patterns)
            elif kind == "level":
                self._level(statement, patterns)
            elif kind == "test":
                self._test(statement)
            elif kind == "show":
                self.declarations.show(statement)
            elif kind == "stream":
                self.declarations.stream(statement)
            elif kind == "include" and statement.name:
                self._include(statement, statement.name)
            elif kind != "include" and kind != "version" and statement.name:
                self.declarations.declarer(kind)(statement, statement.name)
        except StatementError as mistake:
            scope.report(mistake)
        except GrammarError as error:
            scope.diagnostics += error.diagnostics
        except RecursionError:
            scope.error(statement.first, TOO_DEEP)
        if self._reuse and statement.name and kind in ("define", "list", "relation", "frames"):
            self._reuse.declared(scope, statement.name.value)
        scope.size += patterns.size
        if scope.size > limits.GRAMMAR_SIZE and kind != "include":
            scope.error(statement.first, f"written out, this grammar has more than {limits.GRAMMAR_SIZE:,} parts")

    def _unique(self, kind: str, name: str, span: Span) -> str:
        earlier = self._names.setdefault((kind, name), [])
        earlier.append(span)
        if len(earlier) == 1:
            return name
        unique = self._unique(kind, f"{name}#{len(earlier)}", span)
        if (kind, name) not in self._reusable:
            self.scope.warn(span, f"there is already a {kind} `{name}` at {earlier[0]}; this one is called `{unique}`")
        return unique

    def _level(self, statement: Statement, patterns: PatternLowering) -> None:
        scope, options, token = self.scope, statement.options, statement.name or statement.first
        name = self._unique("level", token.value, scope.span(token))
        scope.note("level", token, True, name)
        given = {*options, *(("in", "stepwise", "repeat") if "section" in options else ())}
        flags = {
            flag: flag in given for flag in ("repeat", "everywhere", "shortest", "backwards", "stepwise", "section")
        }
        level = replace(Level(name, (), "in" in given, span=scope.statement), **flags)  # type: ignore[arg-type]
        if "section" in options and len(options) > 1:
            scope.error(options["section"].token, "a section takes no other options")
        draft = OpenLevel(level)
        self.drafts.append(draft)

        def test(keyword: str) -> Test | None:
            node = options[keyword].pattern if keyword in options else None
            return patterns.own_test(node, f"after `{keyword}`") if node else None

        draft.level = replace(level, inside=test("inside"), ignoring=test("ignoring"))
        draft.tests += [(tag, scope.span(token), 0) for tag, token in patterns.tags.items()]

    def _rule(self, statement: Statement, patterns: PatternLowering) -> None:
        scope, first = self.scope, statement.first
        if not self.drafts:
            if statement.broken and not statement.actions:
                return
            if not any(diagnostic.severity == "error" for diagnostic in scope.diagnostics):
                scope.error(first, "a rule belongs to a level: write `level name;` before it")
            self.drafts.append(OpenLevel(Level("", ())))
        draft = self.drafts[-1]
        draft.count += 1
        token = statement.name or Token("name", f"{draft.level.name}.{draft.count}", first.start, first.start)
        span = scope.span(token)
        scope.owner = name = self._unique("rule", token.value, span)
        scope.symbols.append(Symbol("rule", name, span, True, "", scope.statement))
        if statement.pattern:
            lower = self._reuse.rule if self._reuse else lower_rule
            rule, tags = lower(scope, patterns, name, statement, statement.pattern)
            draft.rules.append(rule)
            draft.tests += [(tag, span, len(draft.rules)) for tag, span in tags]

    def _test(self, statement: Statement) -> None:
        if statement.broken:
            return
        options = statement.options
        texts = {keyword: " ".join([word.value for word in option.words]) for keyword, option in options.items()}
        if "upto" in options:
            self.scope.note("level", options["upto"].words[0])
        words = " ".join([word.value for word in statement.words])
        if not words.strip():
            raise StatementError(statement.words[0], "a test needs some tagged words")
        self.examples.append(Example(words, span=self.scope.statement, **texts))

    def _include(self, statement: Statement, token: Token) -> None:
        """The tests of a file with levels of its own are tests of that grammar, and are left out."""
        shipped = shipped_grammars()
        path = self.declarations.find(token, {**shipped, **{it.name: it for it in shipped.values()}}, self._open[-1])
        if (key := resolved(path)) in self._open:
            chain = " → ".join(Path(file).name for file in [*self._open[self._open.index(key) :], key])
            raise StatementError(token, f"the includes form a cycle: {chain}")
        if len(self._open) > limits.INCLUDE_DEPTH:
            raise StatementError(token, f"includes may nest at most {limits.INCLUDE_DEPTH} deep")
        self._includes += 1
        if self._includes > limits.INCLUDES:
            raise StatementError(token, f"a grammar may have at most {limits.INCLUDES:,} includes")
        levels, examples = len(self.drafts), len(self.examples)
        self.read(str(path), self.files.text(path))
        if len(self.drafts) > levels:
            del self.examples[examples:]
        for last in statement.options["upto"].words if statement.options else ():
            self._cut(levels, last)

    def _cut(self, first: int, last: Token) -> None:
        """Drops the included levels after `last`. Names in a grammar that was cut may be used again in silence."""
        scope, names = self.scope, [draft.level.name for draft in self.drafts[first:]]
        if last.value not in names:
            hint = f"its levels are {', '.join(names)}" if names else ""
            scope.unknown(last, f"that grammar has no level `{last.value}`", names, hint)
            return
        scope.note("level", last)
        kept = first + names.index(last.value) + 1
        for index, draft in enumerate(self.drafts[first:], first):
            for key in [("level", draft.level.name), *(("rule", rule.name) for rule in draft.rules)]:
                self._reusable.add(key)
                if index >= kept:
                    self._names.pop(key, None)
        dropped = {rule.span for draft in self.drafts[kept:] for rule in draft.rules}
        dropped |= {draft.level.span for draft in self.drafts[kept:]}
        gone = {symbol.span for symbol in scope.symbols if symbol.statement in dropped}
        scope.mentions = [mention for mention in scope.mentions if mention.span not in gone]
        del self.drafts[kept:]
        if self._reuse:
            self._reuse.cut(scope)
