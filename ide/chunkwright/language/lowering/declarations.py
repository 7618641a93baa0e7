"""The statements that name something or say how input and output are treated."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from chunkwright.language.files import Files, resolved
from chunkwright.language.lowering.pattern_lowering import PatternLowering
from chunkwright.language.lowering.reuse import Reuse
from chunkwright.language.lowering.scope import Definition, Macro, Scope
from chunkwright.language.lowering.stream_tests import check_regex
from chunkwright.language.patterns import TEXT_ATTRIBUTES, Always, One
from chunkwright.language.syntax.keywords import FUNCTIONS, Declaration
from chunkwright.language.syntax.lexer import Token, stream_tags
from chunkwright.language.syntax.tree import Node, Statement, StatementError
from chunkwright.language.tables.frames import Frames, Slot, parse_row, parse_rows, slot_names, table_of
from chunkwright.language.tables.lexicons import parse_lexicon
from chunkwright.language.tables.lists import WordList, flag_set
from chunkwright.language.tables.preparation import Preparation
from chunkwright.language.tables.tagsets import parse_tagset, shipped_tagsets
from chunkwright.language.typos import closest
from chunkwright.model.errors import Diagnostic, Span
from chunkwright.model.sentences import Presentation, RelationType
from chunkwright.model.shipped import shipped as shipped_folder
from chunkwright.model.subreadings import Delimiters, StreamRules
from chunkwright.model.words import Alias


@lru_cache(maxsize=512)
def _listed(words: tuple[Token, ...]) -> tuple[WordList, tuple[Token, ...]]:
    """The list, and its empty entries. An unchanged list stays the same object, so its rules are not lowered again."""
    empty = tuple(word for word in words if not word.value.strip())
    return WordList.of((word.value, word.flags) for word in words), empty


class Declarations:
    def __init__(self, scope: Scope, files: Files, reuse: Reuse | None = None) -> None:
        self.reuse = reuse
        self.scope, self.files = scope, files
        self.preparation = Preparation()
        self._stream: StreamRules | None = None
        self.slots: dict[str, Slot] = {}
        self.shown: list[str] = []
        self.template_keys: dict[str, tuple[str, ...]] = {}

    def presentation(self) -> Presentation:
        features = tuple(dict.fromkeys(name for name in self.shown if name != "head"))
        relations, aliases = self.scope.relations, self.preparation.aliases
        return Presentation(features, "head" in self.shown, relations, self.template_keys, aliases, self._stream)

    def stream(self, statement: Statement) -> None:
        words = {keyword: option.words for keyword, option in statement.options.items()}
        main_is_last = [word.text for word in words.get("main", ())] != ["first"]
        for word in (word for each in words.values() for word in each if word.kind == "regex"):
            check_regex(word)
        between = tuple(dict.fromkeys(f"/{word.value}/" for word in words.get("between", ())))
        self._stream = StreamRules(
            _delimiters(words.get("delimiters", [])), _delimiters(words.get("soft", [])), main_is_last, between
        )

    def declarer(self, keyword: Declaration) -> Callable[[Statement, Token], None]:
        """What takes in a statement of this kind, given with its name."""
        match keyword:
            case "define":
                return self._define
            case "list":
                return self._list
            case "feature":
                return self._feature
            case "tags":
                return self._tags
            case "tagset":
                return self._tagset
            case "lexicon":
                return self._lexicon
            case "relation":
                return self._relation
            case "merge":
                return self._merge
            case "slot":
                return self._slot
            case "frames":
                return self._frames

    def find(self, token: Token, shipped: Mapping[str, Path] | None = None, itself: str = "") -> Path:
        """The file that a statement names: beside the statement's own file, else among those shipped."""
        path, shipped = Path(self.scope.source.file).parent / token.value, shipped or {}
        if token.value in shipped and (not self.files.exists(path) or resolved(path) == itself):
            path = shipped[token.value]
        if not self.files.exists(path) and len(Path(token.value).parts) > 1 and ".." not in token.value:
            # A copy of a shipped grammar still finds the tables in that grammar's folder.
            beside_shipped = shipped_folder("grammars") / token.value
            path = beside_shipped if self.files.exists(beside_shipped) else path
        if not self.files.exists(path):
            self.files.seen[resolved(path)] = None
            if meant := closest(token.value, shipped):
                raise StatementError(token, f"there is no file {path}: {meant}?", f'"{meant}"')
            names = ", ".join(name for name in shipped if "." not in name and not path.suffix)
            raise StatementError(token, f"there is no file {path}" + (f"; those shipped are {names}" if names else ""))
        self.scope.note("include", token, name=resolved(path))
        return path

    def _reserve(self, name: Token, words: WordList | None) -> Definition:
        """An entry for the name, to stand in for it if its statement turns out to be broken."""
        scope = self.scope
        span = scope.note("define" if words is None else "list", name, True).span
        if name.value in scope.definitions:
            raise StatementError(name, f"`{name.value}` is already defined at {scope.definitions[name.value].span}")
        if early := scope.bare_tags.get((span.file, name.value)):
            message = f"`{name.value}` is used before it is defined on line {span.line}; the tag is written"
            scope.diagnostics.append(Diagnostic(early, f"{message} `<{name.value}>`"))
        return Definition(One(Always()), span, words=words, broken=True)

    def _define(self, statement: Statement, name: Token) -> None:
        parameters = tuple(word.value for word in statement.words)
        definition, patterns = self._reserve(name, None), PatternLowering(self.scope, name.value, parameters)
        self.scope.owner = name.value
        try:
            if parameters:
                self._macro(statement, name, definition, patterns)
            elif statement.pattern:
                lower = partial(_defined, statement, statement.pattern, patterns, definition.span)
                definition = self.reuse.define(self.scope, statement, definition.span, lower) if self.reuse else lower()
                self.scope.size += definition.size
        finally:
            self.scope.definitions[name.value] = definition

    def _macro(self, statement: Statement, name: Token, definition: Definition, patterns: PatternLowering) -> None:
        """The body is checked once here, with any item or value for each parameter."""
        scope, parameters = self.scope, tuple(word.value for word in statement.words)
        definition.macro = Macro(parameters, statement.pattern or Node("any", name), scope.snapshot())
        if name.value in FUNCTIONS:
            raise StatementError(name, f"`{name.value}( )` is part of the language: choose another name")
        for index, word in enumerate(statement.words):
            scope.note("parameter", word, True)
            if word.value in parameters[:index]:
                raise StatementError(word, f"the parameter `{word.value}` is given twice")
        if statement.pattern:
            patterns.pattern(statement.pattern)
            definition.tags, definition.broken = frozenset(patterns.tags), patterns.damaged or statement.broken
            scope.size += patterns.size

    def _list(self, statement: Statement, name: Token) -> None:
        listed, empty = _listed(tuple(statement.words))
        definition = self._reserve(name, listed)
        definition.broken = False
        self.scope.definitions[name.value] = definition
        for word in empty:
            self.scope.error(word, "an entry of a list cannot be empty")
        for token in statement.options["from"].words if statement.options else ():
            path = self.find(token)
            definition.words = self.files.table(path, WordList.from_text, flag_set(token.flags), str(path))

    def _feature(self, statement: Statement, name: Token) -> None:
        if name.value in TEXT_ATTRIBUTES:
            raise StatementError(name, f"`{name.value}` is not a feature; for a set of texts, use `list`")
        if not statement.broken:
            meanings = {tag: tuple(word.value for word in it.words) for tag, it in statement.options.items()}
            values = [value for word in statement.words for value in meanings.get(word.value, [word.value])]
            self.scope.features[name.value] = tuple(dict.fromkeys([*self.scope.features.get(name.value, ()), *values]))
            aliases = (*self.preparation.aliases, *(Alias(tag, name.value, own) for tag, own in meanings.items()))
            self.preparation = replace(self.preparation, features=tuple(self.scope.features.items()), aliases=aliases)

    def _tagset(self, statement: Statement, name: Token) -> None:
        path = self.find(name, shipped_tagsets())
        tagset = self.files.table(path, parse_tagset, str(path))
        self.preparation = replace(self.preparation, tagsets=(*self.preparation.tagsets, tagset))

    def _lexicon(self, statement: Statement, name: Token) -> None:
        path = self.find(name)
        lexicon = self.files.table(path, parse_lexicon, str(path))
        if "adds" in statement.options:
            self.preparation = replace(self.preparation, additions=(*self.preparation.additions, lexicon))
        else:
            self.preparation = replace(self.preparation, lexicons=(*self.preparation.lexicons, lexicon))

    def _tags(self, statement: Statement, name: Token) -> None:
        self.preparation = replace(self.preparation, xpos_as_tag=name.text == "xpos")

    def _relation(self, statement: Statement, name: Token) -> None:
        self.scope.note("relation", name, True)
        roles = tuple(word.value for word in statement.words)
        label = ":".join(word.value for word in statement.options["="].words) if statement.options else None
        declared = RelationType(roles, label)
        if self.scope.relations.setdefault(name.value, declared) != declared:
            raise StatementError(name, f"the relation `{name.value}` has already been declared otherwise")
        for index, word in enumerate(statement.words):
            if word.value in roles[:index]:
                raise StatementError(word, f"the role `{word.value}` is given twice")
        if label and any(letter.isspace() for letter in label):
            raise StatementError(statement.options["="].words[0], "a CoNLL-U label cannot hold white space")

    def show(self, statement: Statement) -> None:
        self.shown += [word.value for word in statement.words]
        for word in statement.words:
            if word.value not in ("head", *TEXT_ATTRIBUTES):
                self.scope.mention("feature", word)

    def _merge(self, statement: Statement, name: Token) -> None:
        self.scope.note("template", name)
        keys = tuple(dict.fromkeys(word.value for word in statement.words))
        if self.template_keys.setdefault(name.value, keys) != keys:
            raise StatementError(name, f"`{name.value}` already merges on {' '.join(self.template_keys[name.value])}")

    def _slot(self, statement: Statement, name: Token) -> None:
        scope, options, patterns = self.scope, statement.options, PatternLowering(self.scope)
        scope.note("slot", name, True)
        if name.value in self.slots:
            raise StatementError(name, f"there is already a slot `{name.value}`")
        self.slots[name.value] = Slot(name.value, Always(), "")
        if statement.broken or statement.pattern is None:
            return
        if "before" in options and "after" in options:
            raise StatementError(options["after"].token, "for either side, leave out both `before` and `after`")
        words = {keyword: option.words for keyword, option in options.items()}
        relation = scope.use_relation(statement.words[0], 2)
        roles = scope.relations[relation].roles if relation in scope.relations else ()
        self.slots[name.value] = Slot(
            name.value,
            patterns.own_test(statement.pattern, "in a slot"),
            relation,
            head_first=roles[:1] == ("head",) or roles[1:] == ("dependent",),
            side="before" if "before" in options else "after" if "after" in options else None,
            within=int(words["within"][0].text) if "within" in words else None,
            agreeing=patterns.features(words.get("agreeing", [])),
            otherwise=scope.use_relation(words["else"][0], 1) if "else" in words else None,
        )

    def _frames(self, statement: Statement, name: Token) -> None:
        self.scope.note("frames", name, True)
        if name.value in self.scope.frames:
            raise StatementError(name, f"there are already frames called `{name.value}`")
        self.scope.frames[name.value] = Frames(name.value, (), ())
        rows = []
        for word in statement.words:
            try:
                rows.append(parse_row(word.value, self.slots))
                for slot in slot_names(word):
                    self.scope.note("slot", slot)
            except ValueError as error:
                self.scope.error(word, str(error))
        for token in statement.options["from"].words if statement.options else ():
            path = self.find(token)
            rows += parse_rows(self.files.text(path), str(path), self.slots)
        self.scope.frames[name.value] = table_of(name.value, rows)


def _delimiters(words: list[Token]) -> Delimiters:
    return Delimiters(
        frozenset(word.value for word in words if word.kind == "text"),
        frozenset(word.value.casefold() for word in words if word.kind == "text" and word.flags),
        frozenset(frozenset(stream_tags(word)) for word in words if word.kind == "tags"),
        tuple(f"(?{word.flags}:{word.value})" for word in words if word.kind == "regex"),
    )


def _defined(statement: Statement, node: Node, patterns: PatternLowering, span: Span) -> Definition:
    pattern = patterns.pattern(node)
    captures = tuple(dict.fromkeys(capture for capture, _ in patterns.captures))
    counts = patterns.size, patterns.deepest, captures, frozenset(patterns.tags)
    return Definition(pattern, span, *counts, broken=patterns.damaged or statement.broken)
