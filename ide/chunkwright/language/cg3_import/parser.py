"""Parses a Constraint Grammar, with its includes. It stops at the first fault, as CG-3 has no way to go on either."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Literal

from chunkwright.language import limits
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.scanner import CgScanner
from chunkwright.language.files import read, resolved
from chunkwright.language.typos import closest
from chunkwright.model.errors import ChunkwrightError, Diagnostic

TRANSLATED = {
    "SELECT": 0, "REMOVE": 0, "IFF": 0, "UNMAP": 0,
    "MAP": 1, "ADD": 1, "REPLACE": 1, "APPEND": 1, "COPY": 1, "SUBSTITUTE": 2,
}  # fmt: skip
"""Each with the number of its sets before the target."""
_RULES = "|".join(TRANSLATED) + (
    r"|COPYCOHORT|DELIMIT|MATCH|JUMP|EXECUTE|EXTERNAL|MOVE|SWITCH(?:PARENT)?|(?:UN)?PROTECT|RESTORE|WITH"
    r"|(?:SET|REM)(?:PARENT|CHILD|VARIABLE)|(?:ADD|SET|REM)RELATIONS?|(?:ADD|REM|SPLIT)COHORT|MERGECOHORTS"
)
_FLAGS = (
    r"NEAREST|ALLOWLOOP|ALLOWCROSS|DELAYED|IMMEDIATE|LOOK(?:DELETED|DELAYED|IGNORED)|(?:UN)?SAFE|REMEMBERX|RESETX"
    r"|(?:KEEP|VARY)ORDER|ENCL_(?:INNER|OUTER|FINAL|ANY)|NOCHILD|(?:NO)?ITERATE|UNMAPLAST|REVERSE|OUTPUT|CAPTURE_UNIF"
    r"|REPEAT|IGNORED|NOMAPPED|NOPARENT"
)
_SECTIONS: dict[str, Literal["before", "section", "after", "null"]] = {
    "BEFORE-SECTIONS": "before", "MAPPINGS": "before", "CORRECTIONS": "before", "SECTION": "section",
    "CONSTRAINTS": "section", "AFTER-SECTIONS": "after", "NULL-SECTION": "null",
}  # fmt: skip
_SETTINGS = (
    r"(?:SOFT-|TEXT-)?DELIMITERS|SUBREADINGS|MAPPING-PREFIX|PREFERRED-TARGETS|PARENTHESES|OPTIONS|STATIC-SETS|UNDEF-SETS"
    r"|(?:STRICT|LIST)-TAGS|REOPEN-MAPPINGS|CMDARGS(?:-OVERRIDE)?|ANCHOR"
)
_STATEMENT = rf'"|(?i:{_RULES}|{"|".join(_SECTIONS)}|{_SETTINGS}|LIST|SETS?|TEMPLATE|INCLUDE|END)\b'
_NAME = r"(?:\\.|[^\s;()\\])+"
_POSITION = re.compile(r"([^/]*)(?:/(\*|-?\d{1,3}))?([^/]*)")
_LONGEST_OFFSET = 999


class CgParser:
    """`last_lines` are the comments after the last statement."""

    def __init__(self) -> None:
        self.statements: list[t.CgStatement] = []
        self.last_lines: list[str] = []
        self.warnings: list[Diagnostic] = []
        self._sets = {name: t.CgNamed("", t.CgList(())) for name in ("_S_DELIMITERS_", "_S_SOFT_DELIMITERS_")}
        self._listed = {"_LEFT_", "_RIGHT_", "_PAREN_", "_ENCL_", "_TARGET_", "_MARK_", "_ATTACHTO_", "_SAME_BASIC_"}
        self._aliases: set[str] = set()
        self._open: list[str] = []
        self._includes = 0

    def read(self, text: str, file: str) -> None:
        self._open.append(resolved(Path(file)))
        scanner = CgScanner(text, file)
        above = scanner.gaps.pop().split("\n")
        while not scanner.is_done and not scanner.sees(r"(?i)END\s*+(?:;|#|$|(?<=\n))"):
            start = scanner.at
            self.last_lines += [line.strip() for line in above[:-1]]
            content = self._statement(scanner)
            *inner, last = scanner.gaps or [""]
            same_line, *above = last.split("\n")
            beside = [found.strip() for gap in (*inner, same_line) for found in re.findall("#.*", gap)]
            if content:
                span = scanner.span(start)
                self.statements.append(t.CgStatement(content, span, text[start : span.end], self.last_lines, beside))
            self.last_lines, scanner.gaps = [] if content else self.last_lines + beside, []
        rest = text[scanner.at :].splitlines()
        self.last_lines += [*map(str.strip, above), *(f"# {line}".rstrip() for line in rest[1:] if line.strip())]
        self._open.pop()

    def _statement(self, s: CgScanner) -> t.CgNamed | t.CgRule | t.CgTemplate | t.CgSection | t.CgSetting | None:
        start = s.at
        if s.take(";") or s.keyword("SETS"):
            return None
        if word := s.keyword("|".join(_SECTIONS)):
            is_named = "\n" not in s.gaps[-1] and not s.is_done
            name = s.take(_NAME) if is_named else ""
            if is_named:
                s.expect(";", "`;` after the section's name")
            return t.CgSection(_SECTIONS[word], name)
        if word := s.keyword("LIST|SET|OLIST"):
            return self._definition(s, word)
        if s.keyword("TEMPLATE"):
            name = s.expect(r"[^\s=;]+", "the template's name")
            s.expect("=", "`=`")
            template = t.CgTemplate(name, self._chain(s, 0))
            s.expect(";", "`;` after the template")
            return template
        if s.keyword("INCLUDE"):
            s.keyword("STATIC")
            self._include(s)
            return None
        if word := s.keyword(_SETTINGS):
            s.take(r"\+?=")
            values = self._entries(s)
            if word.endswith("DELIMITERS"):
                name = f"_S_{word.replace('-', '_')}_"
                self._sets[name] = t.CgNamed("", t.CgList(values))
            if word == "LIST-TAGS":
                self._listed.update(tag for entry in values for tag in entry)
            return t.CgSetting(word, values)
        form = s.tag() if s.sees('"') else ""
        while form and "\n" not in s.gaps[-1] and s.sees('"'):
            at, cause = s.at, f"{s.tag()} is left out, as in CG-3, since a rule takes one word form"
            self.warnings.append(Diagnostic(s.span(at), cause, "warning"))
        if not (form and "\n" in s.gaps[-1]) and (kind := s.keyword(_RULES)):
            return self._rule(s, t.CgRule(kind, form=form))
        if form:
            cause = f"{form} is left out, as in CG-3, since no rule follows on its line"
            self.warnings.append(Diagnostic(s.span(start), cause, "warning"))
            self.last_lines.append(f"# {form}")
            return None
        word = s.take(r"[^\s:(]{1,30}") or s.take(".")
        meant = closest(word, [*TRANSLATED, *_SECTIONS, "LIST", "SET", "TEMPLATE", "INCLUDE", "DELIMITERS"])
        raise s.error(f"expected a rule or a definition, but found `{word}`" + (f": {meant}?" if meant else ""), start)

    def _include(self, s: CgScanner) -> None:
        start, name = s.at, s.expect(r"[^\s;]+", "the name of a file")
        s.expect(";", "`;` after the file's name")
        path, self._includes = Path(s.file).parent / name, self._includes + 1
        if resolved(path) in self._open or len(self._open) > limits.INCLUDE_DEPTH or self._includes > limits.INCLUDES:
            raise s.error("the includes form a cycle, or are too many", start)
        try:
            text = read(path)
        except ChunkwrightError as error:
            raise s.error(f"this file cannot be included: {error}", start) from None
        self.read(text, str(path))

    def _definition(self, s: CgScanner, keyword: str) -> t.CgNamed | t.CgSetting:
        """One that changes nothing gives a setting."""
        start, name = s.at, s.expect(r"(?:(?!\+?=\s)(?:\\.|[^\s;\\]))+|=(?=\s+=)", "the name of the set")
        adds = s.expect(r"\+?=", "`=` after the name of the set") == "+="
        body: t.CgSet = self._set(s) if keyword == "SET" else t.CgList(self._entries(s))
        if keyword == "SET":
            s.expect(";", "an operator, or `;` at the end of the set")
        elif not entries_of(body):
            raise s.error(f"the list `{name}` is empty", start)
        if not adds and name in self._sets and _is_same(self._sets[name].body, body):
            return t.CgSetting(keyword)
        if keyword == "SET" and not isinstance(body, t.CgCombination):
            self._aliases.add(name)
        elif name in self._aliases and not adds:
            cause = f"this is left out, as in CG-3, since an earlier SET has made `{name}` the name of one set"
            self.warnings.append(Diagnostic(s.span(start), cause, "warning"))
            return t.CgSetting(keyword)
        if adds:
            body = t.CgCombination((self._named(s, name, start), body), ("|",))
        self._sets[name] = t.CgNamed(name, body)
        return self._sets[name]

    def _entries(self, s: CgScanner) -> tuple[t.Composite, ...]:
        entries = []
        while not s.take(";"):
            if s.is_done or s.sees(r"\)"):
                s.expect(";", "`;` at the end of the list")
            entries.append(self._composite(s) if s.sees(r"\(") else (s.tag(),))
        return tuple(entries)

    def _composite(self, s: CgScanner) -> t.Composite:
        start, tags = s.at, []
        s.take(r"\(")
        while not s.take(r"\)"):
            if s.is_done or s.sees(";"):
                raise s.error("this `(` is never closed", start)
            tags.append(s.tag())
        if not tags:
            raise s.error("there is no tag in these parentheses; any reading is `(*)`", start)
        return tuple(tags)

    def _named(self, s: CgScanner, name: str, start: int) -> t.CgNamed:
        if name not in self._sets and name in self._listed:
            return t.CgNamed("", t.CgList(((name,),)))
        if name not in self._sets:
            meant = closest(name, self._sets)
            raise s.error(
                f"no set `{name}` has been defined before this point" + (f": {meant}?" if meant else ""), start
            )
        return self._sets[name]

    def _operand(self, s: CgScanner) -> t.CgSet:
        if s.sees(r"\("):
            return t.CgList((self._composite(s),))
        start, sign = s.at, s.take(r"(?:\$\$|&&)(?:\d+:)?")
        named = self._named(s, s.expect(r"(?:(?![,\]]+(?:[\s;)]|$))" + _NAME[:-1] + ")+", "a set"), start)
        if not named.name:
            return named.body
        return t.CgUnified(named, sign[0] == "$", sign[2:] * ("&" in sign)) if sign else named

    def _set(self, s: CgScanner) -> t.CgSet:
        """Difference, intersection and symmetric difference work on entries, and bind tightest."""
        operands, operators = [self._operand(s)], []
        while operator := s.take(r"(?:[-|+^\\∩∆]|(?i:OR))(?=[\s(])"):
            operand = self._operand(s)
            if operator in "\\∩∆":
                left, right = ({frozenset(it): it for it in entries_of(side)} for side in (operands[-1], operand))
                kept = {"\\": left.keys() - right, "∩": left.keys() & right, "∆": left.keys() ^ right}[operator]
                operands[-1] = t.CgList(tuple(entry for key, entry in (right | left).items() if key in kept))
            else:
                operands.append(operand)
                operators.append("|" if operator.upper() == "OR" else operator)
        return t.CgCombination(tuple(operands), tuple(operators)) if operators else operands[0]

    def _rule(self, s: CgScanner, rule: t.CgRule) -> t.CgRule:
        rule.name = s.take(r":\s*[^\s(]*")[1:].strip()
        if rule.kind not in TRANSLATED:
            self._skip_rule(s)
            return rule
        while flag := s.keyword(_FLAGS) or s.take(r"(?i:SUB):(?:\*|-?\d{1,3})\S*"):
            if found := re.match(r"(?i:SUB):(\*|-?\d+):?(.*)", flag):
                rule.part, rule.name = None if found[1] == "*" else int(found[1]), rule.name or found[2]
            else:
                rule.flags.append(flag)
        rule.lists = [self._set(s) for _ in range(TRANSLATED[rule.kind])]
        if rule.kind == "COPY" and s.keyword("EXCEPT"):
            rule.lists.insert(0, self._set(s))
        if rule.kind in ("ADD", "MAP", "COPY") and (place := s.keyword("BEFORE|AFTER")):
            rule.flags.append(place)
            self._set(s)
        s.keyword("TARGET")
        rule.target = self._set(s)
        s.keyword("IF")
        while s.sees(r"\("):
            rule.tests.append(self._bracketed(s, 0))
        if s.is_done or s.sees(_STATEMENT):  # CG-3 lets it pass too.
            self.warnings.append(Diagnostic(s.span(s.end), "a `;` is missing at the end of this rule", "warning"))
        else:
            s.expect(";", "a context in parentheses, or `;` at the end of the rule")
        return rule

    def _skip_rule(self, s: CgScanner) -> None:
        start, depth = s.at, 0
        token = ""
        while depth > 0 or not s.take(";"):
            if not depth and token == ")" and (s.is_done or ("\n" in s.gaps[-1] and s.sees(_STATEMENT))):
                return  # CG-3 lets a missing `;` pass.
            if s.is_done:
                raise s.error("this rule has no `;` at its end", start)
            token = s.take(r"[(){};]") or s.tag()
            depth += (token in ("{", "(")) - (token in ("}", ")"))

    def _bracketed(self, s: CgScanner, depth: int) -> t.CgTest:
        start = s.at
        s.expect(r"\(", "a context in parentheses")
        test = self._chain(s, depth + 1)
        if s.is_done or s.sees(";"):
            raise s.error("this `(` is never closed", start)
        s.expect(r"\)", "an operator, LINK, BARRIER or `)`")
        return test

    def _chain(self, s: CgScanner, depth: int) -> t.CgTest:
        if depth > limits.NESTING // 2:
            raise s.error(f"contexts may be nested and linked at most {limits.NESTING // 2} deep")
        negated, others, inverted = bool(s.keyword("NEGATE")), s.keyword("ALL|NONE"), bool(s.keyword("NOT"))
        position = None if s.sees(r"[(\[]|T:") else self._position(s, others)
        test = t.CgTest(position, inverted=inverted, negated=negated)
        if s.sees("T:"):
            test = replace(test, template=s.take(_NAME)[2:])
        elif s.take(r"\["):
            test = replace(test, alternatives=(self._row(s, depth),))
        elif position:
            test = replace(test, set=self._set(s))
        else:
            alternatives = [self._bracketed(s, depth)]
            while s.keyword("OR"):
                alternatives.append(self._bracketed(s, depth))
            test = replace(test, alternatives=tuple(alternatives))
        while word := s.keyword("C?BARRIER"):
            test = (
                replace(test, barrier=self._set(s))
                if word == "BARRIER"
                else replace(test, careful_barrier=self._set(s))
            )
        return replace(test, link=self._chain(s, depth + 1)) if s.keyword("LINK") else test

    def _row(self, s: CgScanner, depth: int) -> t.CgTest:
        """`[A, B]` is `1 A LINK 1 B`."""
        if depth > limits.NESTING // 2:
            raise s.error("this row of sets is too long")
        test = t.CgTest(t.CgPosition(1), self._set(s))
        return replace(test, link=self._row(s, depth + 1)) if s.expect(r"[,\]]", "`,` or `]`") == "," else test

    def _position(self, s: CgScanner, others: str) -> t.CgPosition:
        start, text = s.at, s.expect(r"[^\s();]+", "a position, such as -1 or 1*C")
        found = _POSITION.fullmatch(text.partition("r:")[0])
        marks = found[1] + found[3] if found else "!"
        digits = "".join(re.findall(r"\d", marks))
        if not found or re.search(r"[^-\d*C@<>WcpsSXxAwDdIoOLRlrNB?fTtjM]", marks):
            raise s.error(f"`{text}` is not a position, such as -1 or 1*C", start)
        if len(digits) > 3:
            raise s.error(f"a position may be at most {_LONGEST_OFFSET} words away", start)
        offset = int(digits or 0) * (-1 if "-" in marks else 1)
        part = None if found[2] == "*" else int(found[2] or 0)
        others += re.sub(r"[-\d*C@]", "", marks) + "r:" * ("r:" in text)
        return t.CgPosition(offset, min(2, marks.count("*")), "C" in marks, "@" in marks, part, others)


def _is_same(one: t.CgSet, other: t.CgSet) -> bool:
    if isinstance(one, t.CgList) and isinstance(other, t.CgList):
        return set(one.entries) == set(other.entries)
    if isinstance(one, t.CgCombination) and isinstance(other, t.CgCombination):
        return one.operators == other.operators and all(map(_is_same, one.operands, other.operands))
    return one == other


def entries_of(whole: t.CgSet) -> list[t.Composite]:
    """Those of all the lists in a set, whatever its operators."""
    entries, pending, seen = list[t.Composite](), [whole], set[t.CgSet]()
    while pending:
        if (part := pending.pop()) in seen:
            continue
        seen.add(part)
        if isinstance(part, t.CgList):
            entries += part.entries
        elif isinstance(part, t.CgCombination):
            pending += reversed(part.operands)
        else:
            pending.append(part.body if isinstance(part, t.CgNamed) else part.of)
    return list(dict.fromkeys(entries))
