"""Puts a translated Constraint Grammar together, in the author's order and with the author's comments."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from pathlib import Path

from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.changes import MAPPED, marks_mapped
from chunkwright.language.cg3_import.contexts import ContextWriter, Unifying
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.parser import CgParser
from chunkwright.language.cg3_import.regexes import enclosed, expression
from chunkwright.language.cg3_import.rules import HAS_MAPPING, CgRuleWriter
from chunkwright.language.cg3_import.sets import NameGiver, SetWriter
from chunkwright.language.cg3_import.tags import read_tag
from chunkwright.language.cg3_import.wrapping import wrapped
from chunkwright.language.loading import analyse
from chunkwright.language.printing import quote_name, quote_tags, quote_text
from chunkwright.model.errors import Diagnostic, GrammarError, Span

_RANKS = {"before": 1, "section": 2, "null": 2, "after": 3}
_IDLE_SETTINGS = ("OPTIONS", "STATIC-SETS", "UNDEF-SETS", "STRICT-TAGS", "LIST-TAGS", "ANCHOR", "TEXT-DELIMITERS")
_REPEATED = ("LIST", "SET", "OLIST")


def translate(text: str, file: str) -> tuple[str, list[Diagnostic]]:
    """A statement whose translation has an error, as one that is too large, is left out like any other."""
    parser, refused = CgParser(), dict[int, str]()
    parser.read(text, file)
    if not any(isinstance(each.content, t.CgRule | t.CgNamed) for each in parser.statements):
        raise GrammarError(Diagnostic(Span(file, 1, 1), "there is no rule here such as `SELECT N IF (-1 Det) ;`"))
    while True:
        layout = _CgLayout(parser, file, refused)
        errors = [it for it in analyse(layout.text, file).diagnostics if it.severity == "error"]
        if not errors:
            return layout.text, layout.warnings
        number = layout.owners[bisect_right(layout.starts, errors[0].span.start) - 1]
        if number is None or number in refused:
            raise GrammarError(Diagnostic(Span(file, 1, 1), f"this cannot be translated: {errors[0].message}"))
        refused[number] = errors[0].message


@dataclass
class _CgPassage:
    """The lines for a statement. Levels run by `rank`. A definition has rank 0, and may move up."""

    number: int | None
    rank: int
    lines: list[str] = field(default_factory=list)


class _CgLayout:
    """`starts` has the offset of each passage of the `text`, and `owners` the number of its statement."""

    def __init__(self, parser: CgParser, file: str, refused: dict[int, str]) -> None:
        self.warnings = list(parser.warnings)
        self._file, self._refused, self._statements = file, refused, parser.statements
        contents = [each.content for each in parser.statements]
        self._sets = SetWriter([it for it in contents if isinstance(it, t.CgNamed)], self._warn)
        templates = {it.name: it.test for it in contents if isinstance(it, t.CgTemplate)}
        self._contexts = ContextWriter(self._sets, templates, self._warn)
        self._marking = any(marks_mapped(it) for it in contents if isinstance(it, t.CgRule))
        self._rules = CgRuleWriter(self._contexts, self._marking, self._warn)
        self._rule_names, self._level_names = NameGiver(), NameGiver()
        self._section: t.CgSection | None = None
        self._stream = {"delimiters": "", "soft": "", "main": "last"}
        passages = [self._passage(number) for number in range(len(contents))]
        if (ranks := [it.rank for it in passages if it.rank]) != sorted(ranks):
            passages.sort(key=lambda passage: passage.rank)
        self.starts, self.owners, lines, size = list[int](), list[int | None](), list[str](), 0
        for passage in (
            self._opening(passages),
            *passages,
            _CgPassage(None, 0, [*parser.last_lines, *self._closing()]),
        ):
            self.starts.append(size)
            self.owners.append(passage.number)
            for line in passage.lines:
                if line or lines[-1]:
                    lines.append(line)
                    size += len(line) + 1
        self.text = "\n".join([*lines, ""])

    def _warn(self, message: str) -> None:
        if (warning := Diagnostic(self._span, message, "warning")) not in self.warnings[
            len(self.warnings) - len(self._notes) :
        ]:
            self.warnings.append(warning)
            self._notes.append(f"# Note: {message}.")

    def _opening(self, passages: list[_CgPassage]) -> _CgPassage:
        start, end = self._sets.tags.start.text, self._sets.tags.end.text
        options = self._stream | {"between": " ".join(self._sets.tags.between)}
        settings = " ".join(f"{name} {value}" for name, value in options.items() if value)
        uses_end = re.search(rf"\b{end}\b", "\n".join([line for passage in passages for line in passage.lines]))
        lines = [
            f"# Translated from the Constraint Grammar {' '.join(Path(self._file).name.split())}.",
            "",
            f"stream {settings};",
            "",
            f"# The marker {start} stands before each sentence, as the word >>> does.",
            *[f"define {end} = (_ $);  # The tag <<<"] * bool(uses_end),
            f"level {self._level_names.unique('opening')} in order;",
            f"  {self._rule_names.unique('opening')}: ^ x=. -> insert {start} before x;",
        ]
        marks = [f"  {self._rule_names.unique('mapped')}: x={HAS_MAPPING} -> set x[{MAPPED}=Yes];"] * self._marking
        return _CgPassage(None, 0, [*lines, *marks, ""])

    def _closing(self) -> list[str]:
        lines = ["", f"level {self._level_names.unique('closing')};"]
        lines += [f"  {self._rule_names.unique('closing')}: x={self._sets.tags.start.text} -> delete x;"]
        return lines + [f"  {self._rule_names.unique('unmapped')}: x=[{MAPPED}] -> unset x[{MAPPED}];"] * self._marking

    def _passage(self, number: int) -> _CgPassage:
        statement, lines = self._statements[number], list[str]()
        content, self._span, self._notes = statement.content, statement.span, list[str]()
        if isinstance(content, t.CgRule) and not self._section:
            lines += self._level(t.CgSection("before"))
        try:
            if number in self._refused:
                raise t.CgUntranslatable(self._refused[number])
            own = self._lines(statement)
        except (t.CgUntranslatable, RecursionError) as cause:
            del self.warnings[len(self.warnings) - len(self._notes) :]
            self._notes.clear()
            self._warn(
                f"this is left as a comment: {'it nests too deeply' if isinstance(cause, RecursionError) else cause}"
            )
            own = _commented(statement.text)
        beside = [comment for comment in statement.beside if not any(comment in line for line in own)]
        if own and len(beside) == 1:
            own[-1] += f"  {beside.pop()}"
        is_run = isinstance(content, t.CgRule | t.CgSection)
        indent = "  " * isinstance(content, t.CgRule)
        above = [indent * bool(line) + line for line in (*statement.before, *beside, *self._notes)]
        return _CgPassage(number, _RANKS[self._section.kind] if is_run and self._section else 0, lines + above + own)

    def _lines(self, statement: t.CgStatement) -> list[str]:
        match content := statement.content:
            case t.CgNamed():
                return wrapped(self._sets.definition(content))
            case t.CgSection():
                return self._level(content) or _commented(statement.text)
            case t.CgRule() if self._section and self._section.kind == "null":
                return _commented(statement.text)
            case t.CgRule():
                name = self._rule_names.unique(content.name or f"line{statement.span.line}")
                return wrapped(self._rules.written(content, quote_name(name)))
            case t.CgTemplate(name, test):
                return self._template(name, test) or _commented(statement.text)
            case t.CgSetting():
                self._setting(content)
                return _commented(statement.text)

    def _level(self, section: t.CgSection) -> list[str]:
        self._section = section
        if section.kind == "null":
            return []
        name = quote_name(
            self._level_names.unique(section.name or {"section": "rules"}.get(section.kind, section.kind + "_sections"))
        )
        return [f"level {name} {'section' if section.kind == 'section' else 'in order stepwise'};"]

    def _template(self, name: str, test: t.CgTest) -> list[str]:
        """One that cannot stand alone is written out wherever it is used."""
        try:
            if any(self._sets.unified(link.set) for link in self._contexts.links(test)):
                return []
            text = self._contexts.demands(t.CgTest(template=name), Unifying({})).test.text
        except t.CgUntranslatable:
            return []
        self._contexts.defined[name] = ItemText(called := self._sets.names.bare(name), whole=True)
        return wrapped(f"define {called} = {text};")

    def _setting(self, setting: t.CgSetting) -> None:
        keyword, values = setting.keyword, setting.values
        if keyword in ("DELIMITERS", "SOFT-DELIMITERS"):
            self._stream["soft" if "SOFT" in keyword else "delimiters"] = " ".join(
                filter(None, map(self._delimiter, values))
            )
        elif keyword == "SUBREADINGS":
            self._stream["main"] = "first" if values and values[0][0].upper() == "LTR" else "last"
        elif keyword not in _IDLE_SETTINGS + _REPEATED and (keyword, values) != ("MAPPING-PREFIX", (("@",),)):
            raise t.CgUntranslatable(f"there is nothing like {keyword} here")

    def _delimiter(self, entry: t.Composite) -> str:
        tags = list(map(read_tag, entry))
        if len(tags) == 1 and tags[0].attribute == "form" and tags[0].flags in ("", "i"):
            return quote_text(tags[0].text) + tags[0].flags
        if len(tags) == 1 and tags[0].attribute == "form" and "v" not in tags[0].flags:
            return enclosed(expression("form", tags[0].text, self._warn), "/") + "i" * ("i" in tags[0].flags)
        if not any(tag.flags for tag in tags):
            return quote_tags(entry)
        self._warn(f"the delimiter `{' '.join(entry)}` is left out: one is a form, or plain tags")
        return ""


def _commented(text: str) -> list[str]:
    return [f"# {line}".rstrip() for line in text.splitlines()]
