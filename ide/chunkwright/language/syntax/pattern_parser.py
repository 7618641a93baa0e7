"""Parses patterns, one method for each level of binding, loosest first."""

from chunkwright.language import limits
from chunkwright.language.deep import descend
from chunkwright.language.syntax.cursor import WORDS, Cursor
from chunkwright.language.syntax.keywords import (
    BINDERS,
    FUNCTIONS,
    LEVEL_OPTIONS,
    BinderKeyword,
    FunctionKeyword,
    keyword_of,
)
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.tree import Node, NodeKind, StatementError

_REPEATS: dict[str, tuple[int, int | None]] = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_ATOMS: dict[str, NodeKind] = {".": "any", "^": "start", "$": "end"}
_WORDS: dict[str, NodeKind] = {"name": "name", "tag": "tag", "text": "text"}
_STARTS = {"(", "[", "!", "~", "!~", *_ATOMS}


class PatternParser(Cursor):
    depth = 0
    stops: tuple[str, ...] = ()

    def pattern(self, stops: tuple[str, ...] = (), optional: bool = False) -> Node:
        """A whole pattern. Outside brackets, it ends at any of the keywords `stops`."""
        self.depth, self.stops = 0, stops
        return self._side() if optional else self._either()

    def _side(self) -> Node:
        return descend(self.depth, self._either) if self._at_item() else Node("sequence", self.token)

    def _at_item(self) -> bool:
        token = self.token
        if token.kind != "name":
            return token.kind in (*WORDS, "tags") or token.text in _STARTS
        if token.text in self.stops and not self.depth:
            if token.text == "if":
                return self.peek().text != "agree"
            return token.text == "unless" and self.peek().text == ";"
        if self.peek().text == ":" and not self.depth and self.starts_line():
            return False
        return token.text != "_" and not self.at_new_statement()

    def _either(self) -> Node:
        parts = [self._both()]
        while self.accept("|"):
            parts.append(self._both())
        return parts[0] if len(parts) == 1 else Node("either", parts[0].token, tuple(parts))

    def _both(self) -> Node:
        parts: list[Node] = []
        operators: list[Token] = []
        while True:
            row = [self._prefixed()]
            while self._at_item():
                row.append(self._prefixed())
            parts.append(row[0] if len(row) == 1 else Node("sequence", row[0].token, tuple(row)))
            if self.token.text not in ("&", "-"):
                return Node("both", operators[0], tuple(parts), tuple(operators)) if operators else parts[0]
            operators.append(self.take())

    def _prefixed(self) -> Node:
        token = self.token
        if token.text == "~":
            self.take()
            return Node("complement", token, (self._prefixed(),))
        if token.kind == "name" and self.peek().text == "=" and token.text != "_":
            self.move_to(self.index + 2)
            return Node("capture", token, (self._prefixed(),))
        node = self._item()
        while True:
            token = self.token
            if token.text in _REPEATS:
                node = Node("repeat", self.take(), (node,), counts=_REPEATS[token.text])
            elif token.text == "{" and self.attached() and self._at_counts():
                node = Node("repeat", token, (node,), counts=self._counts())
            elif token.text == "{" or (token.text == "[" and self.attached() and node.kind == "repeat"):
                raise StatementError(token, _misplaced(token, self.attached()))
            else:
                return node

    def _at_counts(self) -> bool:
        first, second = self.peek().text, self.peek(2).text
        return first == "," or (first.isdecimal() and second in (",", "}"))

    def _counts(self) -> tuple[int, int | None]:
        opener = self.take()
        least = most = self._count()
        if self.accept(","):
            most = self._count()
        self.close(opener, "}")
        if most is not None and most < (least or 0):
            raise StatementError(opener, f"the repeat asks for at least {least} but at most {most}")
        return least or 0, most

    def _count(self) -> int | None:
        if not self.token.text.isdecimal():
            return None
        token = self.take()
        if len(token.text) > 9 or int(token.text) > limits.REPEAT:
            raise StatementError(token, f"a repeat count may be at most {limits.REPEAT:,}")
        return int(token.text)

    def _item(self) -> Node:
        token = self.token
        if token.text == "!":
            self.take()
            return Node("not", token, (self._item(),))
        if token.text == "(" and self.attached() and self.peek(-1).kind == "name":
            node = self._after_name()
        elif token.text == "(":
            self._enter()
            node = descend(self.depth, self._group)
            self._leave(token, ")")
        elif token.kind == "tags":
            if token.flags.strip("ir"):
                raise StatementError(token, f"unknown flags `{token.flags}`: `i` ignores case, and `r` makes a pattern")
            node = Node("tags", self.take())
        elif (binder := keyword_of(token.text, BINDERS)) and self.peek().text == "(" and self.colon_follows():
            node = self._binder(binder)
        elif (function := keyword_of(token.text, FUNCTIONS)) and self.peek().text == "(":
            node = self._call(function)
        elif token.text == "[":
            node = self.brackets()
        elif token.text in _ATOMS:
            node = Node(_ATOMS[token.text], self.take())
        else:
            node = Node(_WORDS[self.word("a pattern").kind], token)
        while self.token.text in ("[", "{") and self.attached():
            opener = self.token
            if opener.text == "[":
                node = Node("refine", opener, (node, self.brackets()))
            elif self._at_counts():
                break
            else:
                self._enter()
                node = Node("children", opener, (node, descend(self.depth, self._either)))
                self._leave(opener, "}")
        return node

    def _group(self) -> Node:
        """What stands in parentheses: a pattern, or a context as a test."""
        left = Node("sequence", self.token) if self.token.text == "_" else self._either()
        return Node("between", self.take(), (left, self._side())) if self.token.text == "_" else left

    def _binder(self, keyword: BinderKeyword) -> Node:
        name, opener, words, parts = self.take(), self._enter(), list[Token](), list[Node]()
        if keyword == "part":
            example = "as in `part(1: X)`, `part(-1: X)` or `part(*: X)`"
            words = [self.take()] if self.token.text in ("-", "*") else []
            if not words or words[0].text == "-":
                if not (self.token.text.isdecimal() and len(self.token.text) < 4):
                    raise self.unexpected(f"a number, {example}")
                words.append(self.take())
        else:
            example = "as in `first(NOUN: [Case=Gen])`"
            if keyword == "any":
                example = "as in `any(C in Nom, Acc: NOUN[Case=C])`"
                words = [self.label(f"a name, {example}", ("name",))]
                self.expect("in", example)
            while not parts or (keyword == "any" and self.accept(",")):
                parts.append(descend(self.depth, self._either))
        self.expect(":", example)
        parts.append(descend(self.depth, self._either))
        self._leave(opener, ")")
        return Node("each" if keyword == "any" else keyword, name, tuple(parts), tuple(words))

    def _after_name(self) -> Node:
        opener = self._enter()
        parts = [descend(self.depth, self._group)]
        while self.accept(","):
            parts.append(descend(self.depth, self._either))
        self._leave(opener, ")")
        end = self.peek(-1).end
        typed = Token("symbol", " ".join(self.text[opener.start : end].split()), opener.start, end)
        return Node("arguments", parts[0].token, tuple(parts), (typed,))

    def _enter(self) -> Token:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise StatementError(self.token, f"a pattern may nest at most {limits.NESTING} deep")
        return self.take()

    def _leave(self, opener: Token, closer: str) -> None:
        self.close(opener, closer)
        self.depth -= 1

    def _call(self, function: FunctionKeyword) -> Node:
        name = self.take()
        opener = self._enter()
        features = self.features("agree(Case Number: DET NOUN)") if function == "agree" else []
        parts = [descend(self.depth, self._either)]
        if function == "restrict":
            self.expect(":", "as in `restrict(X: LEFT _ RIGHT)`")
            parts.append(self._side())
            self.expect("_", "as in `restrict(X: LEFT _ RIGHT)`")
            parts.append(self._side())
        self._leave(opener, ")")
        return Node(function, name, tuple(parts), tuple(features))

    def features(self, example: str) -> list[Token]:
        found = self.labels(f"a feature, as in `{example}`")
        self.expect(":", f"after the features, as in `{example}`")
        return found

    def brackets(self) -> Node:
        opener = self.take()
        parts = [self._check()]
        while self.accept(","):
            parts.append(self._check())
        if self.token.kind in WORDS or self.token.text in ("=", "|", "&"):
            raise StatementError(
                self.token, "tests in `[ ]` are separated by commas, as in `[Case=Nom|Acc, Number=Sing]`"
            )
        self.close(opener, "]")
        return Node("brackets", opener, tuple(parts))

    def _check(self) -> Node:
        negated = self.accept("!")
        if self.token.text == "*" and self.peek().text == ".":
            self.move_to(self.index + 2)
            node = Node("any_role", self.label("a role, as in `[*.dependent]`"))
            return Node("not", node.token, (node,)) if negated else node
        path = [self.label("a feature, as in `[Case=Gen]`")]
        while len(path) <= limits.NESTING and self.accept("."):
            path.append(self.label("a role, as in `[SUBJ.head]`"))
        name, operator = path.pop(), self.token
        kind: NodeKind
        if len(path) == 1 and operator.text not in ("=", "!=", "~", "!~", "in"):
            kind, values, name = "role", [name], path.pop()
        elif operator.text in ("=", "!="):
            self.take()
            kind, values = "equals", self._values()
        elif operator.text in ("~", "!~"):
            self.take()
            kind, values = "like", [self.word("a regular expression, as in `[form~/.*ing/]`", ("regex",))]
        elif self.accept("in"):
            kind, values = "in", [self.word("the name of a list", ("name",))]
        elif operator.text in ("not", "!") and self.peek().text == "in":
            start, end = (path or [name])[0].start, self.peek().end
            meant = None if negated else f"!{self.text[start : name.end]} in"
            typed = Token("symbol", self.text[start:end], start, end)
            raise StatementError(typed, f"a negation stands first, as in `[!{name.text} in List]`", meant)
        elif operator.text == "[":
            raise StatementError(name, 'a feature with brackets in its name is quoted, as in `["Number[psor]"=Sing]`')
        else:
            kind, values = "has", []
        node = Node(kind, name, (), (name, *values))
        for field in reversed(path):
            node = Node("field", field, (node,))
        return Node("not", name, (node,)) if negated != (operator.text in ("!=", "!~")) else node

    def _values(self) -> list[Token]:
        if self.token.text == "~" or self.token.kind == "regex":
            raise StatementError(self.token, "a regular expression follows `~` alone, as in `[form~/.*ing/]`")
        values = [self.word("a value")]
        while self.accept("|"):
            values.append(self.word("a value"))
        if self.token.text in ("-", "+", "."):
            raise StatementError(self.token, f"a value with `{self.token.text}` in it stands in double quotes")
        return values

    def option_pattern(self) -> Node:
        return self.pattern(LEVEL_OPTIONS)


def _misplaced(token: Token, attached: bool) -> str:
    if not attached:
        return "`{` attaches with no space before it, as in `NP{DET .*}` or `NOUN{2}`"
    return f"`{token.text}` belongs before the repeat, as in `NOUN[Case=Gen]+` or `NP{{DET .*}}+`"
