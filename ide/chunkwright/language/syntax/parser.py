"""Text to statements. Parsing always gives a tree: after an error it goes on at the next semicolon.

It is recursive descent with panic-mode recovery (Aho, Sethi and Ullman, "Compilers", chapter 4). It is written by hand
because keywords are reserved only where they make sense, and because the editor needs a tree and a helpful message for
text that is half typed.
"""

from collections.abc import Callable

from chunkwright.language import limits
from chunkwright.language.syntax.cursor import WORDS
from chunkwright.language.syntax.keywords import (
    EXPECTATIONS,
    LEVEL_OPTIONS,
    SLOT_OPTIONS,
    STATEMENTS,
    STREAM_OPTIONS,
    StatementKeyword,
    keyword_of,
)
from chunkwright.language.syntax.lexer import Token
from chunkwright.language.syntax.rule_parser import RuleParser
from chunkwright.language.syntax.tree import Option, Statement, StatementError
from chunkwright.language.typos import closest

VERSION = 1
_NAME, _TEXT = ("name",), ("text",)

_STREAM_VALUES = (
    ({"text": ("", "i"), "tags": ("",), "regex": ("", "i")}, "a form in double quotes, or tags in single quotes"),
    ({"regex": ("",)}, "a regular expression with no flags, as in `between /-/`"),
)
"""For delimiters, and for `between`: the flags that each kind of token may have, and what to ask for."""


def parse(text: str) -> tuple[list[Statement], list[StatementError]]:
    parser = Parser(text)
    return parser.statements(), parser.mistakes


class Parser(RuleParser):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.mistakes: list[StatementError] = []

    def statements(self) -> list[Statement]:
        statements = []
        while self.token.kind != "end":
            if not self.accept(";"):
                statements.append(self._statement())
        return statements

    def _statement(self) -> Statement:
        first = self.token
        keyword = keyword_of(first.text, STATEMENTS)
        statement = Statement(keyword if keyword and self.at_keyword() else "rule", first)
        try:
            if statement.kind == "rule":
                self.rule(statement)
            else:
                self.take()
                self._reader(statement.kind)(statement)
            self._finish()
        except StatementError as mistake:
            self._recover(statement, mistake)
        except RecursionError:
            self._recover(statement, StatementError(first, f"a pattern may nest at most {limits.NESTING} deep"))
        statement.end = self.peek(-1).end
        return statement

    def _reader(self, keyword: StatementKeyword) -> Callable[[Statement], None]:
        match keyword:
            case "level":
                return self._level
            case "define":
                return self._define
            case "list":
                return self._list
            case "feature":
                return self._feature
            case "include":
                return self._include
            case "tags":
                return self._tags
            case "relation":
                return self._relation
            case "show":
                return self._show
            case "stream":
                return self._stream
            case "merge":
                return self._merge
            case "slot":
                return self._slot
            case "frames":
                return self._frames
            case "test":
                return self._test
            case "version":
                return self._version
            case "tagset":
                return self._file_name
            case "lexicon":
                return self._lexicon

    def _finish(self) -> None:
        if self.accept(";"):
            return
        if self.token.text == "->":
            raise StatementError(self.token, "unexpected `->`: is a `;` missing before this rule?")
        if self.token.kind != "end" and (self.token.kind == "error" or not self.starts_line()):
            raise self.unexpected("`;`")
        last = self.peek(-1)
        self.mistakes.append(StatementError(last, f"missing `;` after `{last.text[:40]}`", last.text + ";"))

    def _recover(self, statement: Statement, mistake: StatementError) -> None:
        self.mistakes.append(mistake)
        statement.broken = True
        while self.token.kind != "end" and (self.token is statement.first or not self.at_new_statement()):
            token = self.take()
            if token.text == ";" or (token.kind == "error" and ";" in token.text):
                break

    def _option(self, statement: Statement) -> Option:
        token = self.take()
        if token.text in statement.options:
            raise StatementError(token, f"`{token.text}` is given twice")
        option = statement.options[token.text] = Option(token)
        return option

    def _positive(self, what: str) -> Token:
        if not self.token.text.isdecimal() or len(self.token.text) > 9 or not int(self.token.text):
            raise self.unexpected(what)
        return self.take()

    def _version(self, statement: Statement) -> None:
        """The rest of a newer file is not read, since what looks like an error there may be none."""
        number = self._positive(f"a whole number, as in `version {VERSION};`")
        statement.words.append(number)
        if int(number.text) > VERSION:
            while self.token.kind != "end":
                self.take()
            raise StatementError(number, f"this grammar has version {number.text}, which needs a newer Chunkwright")

    def _level(self, level: Statement) -> None:
        level.name = self.label("the level's name", ("name", "text"))
        while self.token.text in LEVEL_OPTIONS and self.token.text != "order":
            option = self._option(level)
            if option.token.text == "in":
                self.expect("order", "after `in`")
            elif option.token.text in ("inside", "ignoring"):
                option.pattern = self.option_pattern()
        if self.token.kind == "name" and not self.starts_line():
            meant = closest(self.token.text, LEVEL_OPTIONS)
            wanted = f"`;` or a level option (in {', '.join(LEVEL_OPTIONS[1:])})"
            raise StatementError(self.token, self.unexpected(wanted).message, meant)

    def _define(self, statement: Statement) -> None:
        statement.name = self.label("the name to define", _NAME)
        if self.token.text == "(":
            opener = self.take()
            statement.words = self.labels("a parameter's name, as in `define Group(C, X) = …`", _NAME)
            self.close(opener, ")")
        self.expect("=", "as in `define Name = PATTERN;`")
        statement.pattern = self.pattern()

    def _list(self, statement: Statement) -> None:
        statement.name = self.label("the list's name", _NAME)
        if self._from_file(statement):
            return
        what = 'an entry in double quotes, as in `list Name = "a" "b c";`'
        statement.words.append(self.word(what, _TEXT))
        while self.token.text != ";" and (self.token.kind == "text" or not self.starts_line()) and self.token.text:
            self.accept(",")
            statement.words.append(self.word(what, _TEXT))

    def _from_file(self, statement: Statement) -> bool:
        if self.token.text != "from":
            self.expect("=", "or `from`")
            return False
        self._option(statement).words.append(self.word("a file's name in double quotes", _TEXT))
        return True

    def _feature(self, statement: Statement) -> None:
        statement.name = self.label("the feature's name")
        self.expect("=", "as in `feature Number = sg pl;`")
        while True:
            statement.words.append(tag := self.label("a value"))
            if self.accept("="):
                if tag.value in statement.options:
                    raise StatementError(tag, f"`{tag.value}` is given twice")
                values = [self.label("the value that it stands for, as in `sg=Sing`")]
                while self.accept("|"):
                    values.append(self.label("a value, as in `sp=Sing|Plur`"))
                statement.options[tag.value] = Option(tag, values)
            if not self.accept(",") and (self.token.kind not in WORDS or self.at_new_statement()):
                break

    def _file_name(self, statement: Statement) -> None:
        statement.name = self.label("a file's name in double quotes", _TEXT)

    def _lexicon(self, statement: Statement) -> None:
        self._file_name(statement)
        if self.token.text == "adds":
            self._option(statement)

    def _include(self, statement: Statement) -> None:
        self._file_name(statement)
        self._upto(statement)

    def _upto(self, statement: Statement) -> None:
        if self.token.text == "upto":
            self._option(statement).words.append(self.label("a level's name", WORDS))

    def _stream(self, statement: Statement) -> None:
        while self.token.text in STREAM_OPTIONS:
            option = self._option(statement)
            if option.token.text == "main":
                if self.token.text not in ("first", "last"):
                    raise self.unexpected("`first` or `last`")
                option.words.append(self.take())
                continue
            flags, what = _STREAM_VALUES[option.token.text == "between"]
            while not option.words or self.token.kind in flags:
                if self.token.flags not in flags.get(self.token.kind, ()):
                    raise self.unexpected(what)
                option.words.append(self.take())

    def _tags(self, statement: Statement) -> None:
        if self.token.text not in ("xpos", "upos"):
            raise self.unexpected("`xpos` or `upos`")
        statement.name = self.take()

    def _relation(self, statement: Statement) -> None:
        statement.name = self.label("the relation's name")
        opener = self.expect("(", "as in `relation SUBJ(dependent, head);`")
        statement.words = self.labels("the name of a role")
        self.close(opener, ")")
        if self.token.text == "=":
            option = self._option(statement)
            option.words.append(self.label("a CoNLL-U label"))
            while self.accept(":"):
                option.words.append(self.label("the label's subtype"))

    def _show(self, statement: Statement) -> None:
        statement.words = self.labels("a feature, or `head`")

    def _merge(self, statement: Statement) -> None:
        statement.name = self.label("a template's name")
        self.expect("on", "as in `merge Purchase on buyer item;`")
        statement.words = self.labels("a slot")

    def _slot(self, slot: Statement) -> None:
        example = "as in `slot obj = NP[Case=Acc] as OBJ;`"
        slot.name = self.label("the slot's name", _NAME)
        self.expect("=", example)
        slot.pattern = self.pattern(("as",))
        self.expect("as", example)
        slot.words.append(self.label("a relation"))
        while self.token.text in SLOT_OPTIONS:
            option = self._option(slot)
            if option.token.text == "else":
                option.words.append(self.label("the relation that records an empty slot"))
            elif option.token.text == "within":
                option.words.append(self._positive("a number of items, as in `within 1`"))
            elif option.token.text == "agreeing":
                opener = self.expect("(", "as in `agreeing(Number Person)`")
                option.words = self.labels("a feature")
                self.close(opener, ")")

    def _frames(self, statement: Statement) -> None:
        statement.name = self.label("the table's name", _NAME)
        if not self._from_file(statement):
            statement.words = self._texts('a row in double quotes, as in `frames Verbs = "give: subj obj";`')

    def _test(self, test: Statement) -> None:
        test.words = self._texts("tagged words in double quotes")
        self._upto(test)
        self.expect("=>", 'as in `test "a/DET cat/NOUN" => "[NP a cat NP]";`')
        if self.token.text not in EXPECTATIONS:
            test.options["brackets"] = Option(self.token, self._texts("the expected brackets in double quotes"))
        while self.accept(",") or self.token.text in EXPECTATIONS:
            if self.token.text not in EXPECTATIONS:
                raise self.unexpected("`relations`, `readings`, `templates`, `has` or `lacks`")
            if self.token.text in ("has", "lacks"):
                option = test.options.setdefault(self.token.text, Option(self.token))
                self.take()
                option.words += self._texts('a relation or a phrase in double quotes, as in `has "SUBJ(cat, sat)"`')
            else:
                option = self._option(test)
                option.words = self._texts(f"the expected {option.token.text} in double quotes")

    def _texts(self, what: str) -> list[Token]:
        texts = [self.word(what, _TEXT)]
        while self.token.kind == "text":
            texts.append(self.word(what, _TEXT))
        return texts
