"""Parses a rule: its pattern, actions and conditions."""

from typing import assert_never

from chunkwright.language.syntax.cursor import WORDS
from chunkwright.language.syntax.keywords import (
    ACTIONS,
    CONDITIONS,
    NEVER_LABELS,
    OWN_ACTIONS,
    PLAIN_ACTIONS,
    STATEMENTS,
    keyword_of,
)
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.pattern_parser import PatternParser
from chunkwright.language.syntax.tree import (
    ActionNode,
    AgreementNode,
    ContextNode,
    Path,
    Setting,
    Statement,
    StatementError,
)
from chunkwright.language.typos import closest


class RuleParser(PatternParser):
    def rule(self, rule: Statement) -> None:
        if self.token.kind in ("name", "text") and self.peek().text == ":":
            rule.name = self.label("the rule's name")
            self.take()
        rule.pattern = self.pattern()
        if not self.accept("->"):
            raise self._no_arrow(rule)
        rule.actions.append(self._action())
        while self.accept(","):
            rule.actions.append(self._action())
        while self.token.text in ("||", *CONDITIONS):
            rule.conditions.append(self._agreement() if self._at_agreement() else self._context())
        if rule.conditions and self.token.text == ",":
            raise StatementError(
                self.token, "conditions take no commas, and must all hold; for a choice, write two rules"
            )
        if self.token.text in ("_", "|") and not rule.conditions:
            raise StatementError(self.token, "a context starts with `||`, as in `-> NP || LEFT _ RIGHT`")
        if self.token.text == "_":
            raise StatementError(self.token, "a context has one `_`; start another with `||` or `unless`")
        if self.token.text in ACTIONS and not self.starts_line():
            raise StatementError(self.token, "actions are separated by commas, and come before the conditions")

    def _no_arrow(self, rule: Statement) -> StatementError:
        token, first = self.token, rule.first
        if token.text in (";", "=>", "") and not rule.name and (meant := closest(first.text, STATEMENTS)):
            return StatementError(first, f"unknown statement `{first.text}`: {meant}?", meant)
        if token.text == "=>":
            return StatementError(token, "a rule's arrow is `->`; `=>` belongs to `test`", "->")
        if token.text == "||":
            return StatementError(token, "a context comes after the actions; alternatives take a single `|`")
        if token.text in (")", "]", "}"):
            return StatementError(token, f"this `{token.text}` closes nothing")
        if token.text == ";" and self.text[first.end : token.start].lstrip().startswith("="):
            return StatementError(first, f"a definition starts with `define`, as in `define {first.text} = …;`")
        if token.text in (",", ":"):
            return StatementError(
                token, f"unexpected `{token.text}` in a pattern: as a tag it is written `<{token.text}>`"
            )
        return self.unexpected("`->` and an action")

    def _action(self) -> ActionNode:
        token = self.label("an action, or the label of a phrase")
        before_name = self.token.kind == "name" and self.token.text not in CONDITIONS
        if token.text not in (ACTIONS if before_name else NEVER_LABELS):
            follows = before_name and not self.starts_line()
            if follows and (meant := closest(token.text, ACTIONS)):
                raise StatementError(token, f"unknown action `{token.text}`: {meant}?", meant)
            if self.token.text == "(" and self.attached():
                raise StatementError(token, f"write `relate {token.text}(…)` for a relation, or `emit` for a template")
            return ActionNode("group", token, token, settings=self._settings() if self.token.text == "[" else [])
        action = ActionNode(keyword_of(token.text, OWN_ACTIONS) or "plain", token, token)
        self._arguments(action)
        return action

    def _arguments(self, action: ActionNode) -> None:
        match action.kind:
            case "keep":
                action.words = [self.take()] if self.token.text == "agreeing" else []
            case "plain":
                example = self._target(action, sample := PLAIN_ACTIONS[action.token.text])
                if sample.endswith("NEW"):
                    action.label = self.label(f"a label, {example}")
                elif sample.endswith("]") and not self._at_end_of_action():
                    action.test = self.pattern(CONDITIONS)
            case "group":
                example = self._target(action, "group x as NP")
                self.expect("as", example)
                action.label = self.label(f"a label, {example}")
                action.settings = self._settings(example) if self.token.text == "[" else []
            case "set":
                action.settings = self._settings(self._target(action, "set x[Func=Subj]"))
            case "unset":
                action.settings = self._settings(self._target(action, "unset x[Func]"))
            case "retag":
                self._retagging(action, self._target(action, "retag x 'old' as 'new'"))
            case "append":
                self._retagging(action, self._target(action, "append x '\"lemma\" n sg'"))
            case "insert":
                self._place(action, self._named(action, "insert S1 before x"))
            case "fill":
                self.expect("for", example := self._named(action, "fill Verbs for v"))
                action.targets.append(self._path(example))
            case "relate" | "unrelate":
                opener = self.expect("(", example := self._named(action, f"{action.kind} SUBJ(n, v)"))
                while not action.targets or self.accept(","):
                    action.targets.append(self._path(example))
                self.close(opener, ")")
            case "emit":
                example = self._named(action, "emit Purchase(buyer=a)")
                action.settings = self._settings(example, "()") if self.token.text == "(" else []
            case _:
                assert_never(action.kind)

    def _at_end_of_action(self) -> bool:
        """`unless` and `if` can also be tags."""
        if self.token.text == "unless":
            return self.peek().text not in (";", ",", "||", "|", "&", "-") and not self._is_refined()
        return self.token.text in (";", ",", "||") or (self.token.text, self.peek().text) == ("if", "agree")

    def _is_refined(self) -> bool:
        return self.peek().text in ("[", "{") and self.peek().start == self.token.end

    def _retagging(self, action: ActionNode, example: str) -> None:
        if action.kind == "append" and self.token.text != "with" and self.peek().text != "as":
            action.words = [self._stream_tags(example)]
        else:
            action.words = [self.take()] if self.token.kind == "tags" else []
            adds = not action.words and self.token.text == "with"
            action.words += [self.take() if adds else self.expect("as", example), self._stream_tags(example)]
        if action.kind == "retag" and self.accept("in"):
            self.expect("part", example := "as in `retag x 'old' as 'new' in part 1`")
            sign = -1 if self.accept("-") else 1
            if not (self.token.text.isdecimal() and len(self.token.text) < 4):
                raise self.unexpected(f"a number, {example}")
            action.part = sign * int(self.take().text)
        if self.accept("from"):
            action.test = self.pattern(CONDITIONS)

    def _stream_tags(self, example: str) -> Token:
        if self.token.kind != "tags" or self.token.flags:
            raise self.unexpected(f"tags in single quotes, with no flags, {example}")
        return self.take()

    def _at_agreement(self) -> bool:
        """`unless agree(…)` can also open a context, whose `_` is then still to come."""
        if self.token.text != "unless" or (self.peek().text, self.peek(2).text) != ("agree", "("):
            return self.token.text == "if"
        ahead = 3
        while self.peek(ahead).kind in WORDS or self.peek(ahead).text in (":", ","):
            ahead += 1
        return self.peek(ahead).text == ")" and self.peek(ahead + 1).text in (";", "||", "", *CONDITIONS)

    def _target(self, action: ActionNode, sample: str) -> str:
        """Reads the capture after the keyword. Like `_named`, it gives the words by which messages show the sample."""
        action.targets.append(self._path(example := f"as in `{sample}`"))
        return example

    def _named(self, action: ActionNode, sample: str) -> str:
        action.label = self.label(f"a name, as in `{sample}`")
        return f"as in `{sample}`"

    def _place(self, action: ActionNode, example: str) -> None:
        if self.token.text not in ("before", "after"):
            raise self.unexpected(f"`before` or `after`, {example}")
        action.after = self.take().text == "after"
        if self.token.kind == "name" and self.token.text not in CONDITIONS and not self.at_new_statement():
            action.targets.append(self._path(example))

    def _path(self, example: str) -> Path:
        return self._steps((self.word(f"the name of a capture, {example}", ("name",)),))

    def _steps(self, path: Path) -> Path:
        while path[0].kind == "name" and self.accept("."):
            path += (self.label("a field or a feature after the dot"),)
        return path

    def _settings(self, example: str = "", brackets: str = "[]") -> list[Setting]:
        opener = self.expect(brackets[0], example)
        settings: list[Setting] = []
        while self.accept(",") if settings else self.token.text != ")":
            setting = Setting(self.label("a slot" if brackets == "()" else "a feature"), [])
            while self.accept("|" if setting.values else "="):
                setting.values.append(self._steps((self.word("a value"),)))
            settings.append(setting)
        if self.token.kind in WORDS:
            raise self.unexpected("a comma")
        self.close(opener, brackets[1])
        return settings

    def _context(self) -> ContextNode:
        token = self.take()
        left = self.pattern(optional=True)
        self.expect("_", f"where the match stands, as in `{token.text} LEFT _ RIGHT`")
        right = self.pattern(CONDITIONS, optional=True)
        return ContextNode(token, left, right, self.peek(-1).end)

    def _agreement(self) -> AgreementNode:
        token, example = self.take(), "if agree(Number: s, v)"
        self.expect("agree", f"as in `{example}`")
        opener = self.expect("(", f"as in `{example}`")
        features = self.features(example)
        captures = self.labels(f"the name of a capture, as in `{example}`", ("name",))
        self.close(opener, ")")
        return AgreementNode(token, features, captures, self.peek(-1).end)
