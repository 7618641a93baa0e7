"""The actions of CG-3's rules that change tags or add readings."""

import re
from collections.abc import Callable, Iterator

from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.contexts import ContextWriter
from chunkwright.language.cg3_import.parser import entries_of
from chunkwright.language.cg3_import.regexes import enclosed, expression
from chunkwright.language.cg3_import.tags import CgTag, read_tag
from chunkwright.language.printing import quote_tags
from chunkwright.language.regexes import group_count, last_group_in
from chunkwright.model.subreadings import is_mapping

MAPPED = "Mapped"
"""The feature of readings that MAP has closed to further tags."""


def marks_mapped(rule: t.CgRule) -> bool:
    """Whether, after this rule, having a mapping tag is not the same as being mapped."""
    maps = any(is_mapping(tag.removeprefix("VSTR:")) for tag in _tags_of(rule.lists[-1])) if rule.lists else False
    return (rule.kind == "MAP" and not maps) or (rule.kind in ("ADD", "APPEND") and maps)


def _tags_of(whole: t.CgSet) -> list[str]:
    return [tag for entry in entries_of(whole) for tag in entry if tag != "*"]


class ChangeWriter:
    def __init__(self, contexts: ContextWriter, warn: Callable[[str], None]) -> None:
        self._contexts, self._warn = contexts, warn

    def actions(self, rule: t.CgRule, marking: bool) -> str:
        if any(self._contexts.sets.unified(each) for each in rule.lists):
            raise t.CgUntranslatable("its new tags come from a unified set")
        if rule.part is None or (rule.part and rule.kind != "SUBSTITUTE"):
            raise t.CgUntranslatable("it changes a sub-reading, other than one by SUBSTITUTE")
        old, typed = _tags_of(rule.lists[0]) if rule.lists[1:] else [], _tags_of(rule.lists[-1])
        if not old and rule.kind == "SUBSTITUTE":
            raise t.CgUntranslatable("it names no tag to replace")
        new = list(map(_new_tag, typed))
        had, gets = (any(read_tag(tag).attribute == "lemma" for tag in tags) for tags in (old, new))
        if rule.kind != "APPEND" and had != gets:
            self._warn(f"a reading has one lemma here, where CG-3 would leave it with {'two' if gets else 'none'}")
        how = f"{self._old_tags(old)} as " if old else {"REPLACE": "as ", "APPEND": ""}.get(rule.kind, "with ")
        groups = [new]
        if rule.kind == "APPEND":
            starts = [at for at, tag in enumerate(new) if read_tag(tag).attribute == "lemma" or not at]
            groups = [new[at:end] for at, end in zip(starts, [*starts[1:], len(new)], strict=True)]
        varying = " ".join(tag for tag, given in zip(new, typed, strict=True) if tag != given)
        sources = self._sources(rule, old, last_group_in(varying))
        ending = f" in part {rule.part}" * bool(rule.part) + f" from [{sources}]" * bool(sources)
        verb = "append" if rule.kind in ("APPEND", "COPY") else "retag"
        closes = rule.kind == "MAP" or (rule.kind in ("SUBSTITUTE", "REPLACE") and any(map(is_mapping, new)))
        actions = [f"{verb} x {how}{quote_tags(group)}{ending}" for group in groups]
        return ", ".join(actions + [f"set x[{MAPPED}=Yes]"] * (closes and marking and not rule.part))

    def _old_tags(self, old: list[str]) -> str:
        if not any(read_tag(tag).flags or read_tag(tag).attribute == "form" for tag in old):
            return quote_tags(old)
        options = []
        for typed in old:
            attribute, text, flags = read_tag(typed)
            if attribute == "form" or "v" in flags:
                raise t.CgUntranslatable(f"the tag `{typed}` cannot be taken out")
            source = expression(attribute, text, self._warn) if "r" in flags else re.escape(text)
            source = f"(?{'i' * ('i' in flags)}:{source})" if "i" in flags or "|" in source else source
            options.append(f'"{source}"' if attribute else source)
        return enclosed("|".join(options), "'") + "r"

    def _sources(self, rule: t.CgRule, old: list[str], wanted: int) -> str:
        """The tests whose groups are `$1` and on, as far as the one that is wanted."""
        tests, captures = list[str](), self._captures(rule, old)
        while wanted > 0:
            if not (tag := next(captures, None)) or not tag.attribute:
                raise t.CgUntranslatable("a new tag is made of something other than its word's form or lemma")
            source = expression(tag.attribute, tag.text, self._warn)
            tests.append(f"{tag.attribute}~{enclosed(source, '/')}{'i' * ('i' in tag.flags)}")
            wanted -= group_count(source)
        return ", ".join(tests)

    def _captures(self, rule: t.CgRule, old: list[str]) -> Iterator[CgTag | None]:
        """The expressions with groups, in the order of their matches. None is one that may not be the word's own."""
        assert rule.target
        yield from self._in_set(rule.target)
        for test in rule.tests:
            for link in self._contexts.links(test):
                is_own = link is test and not test.negated and link.position == t.CgPosition()
                if link.set and not link.inverted:
                    for tag in self._in_set(link.set):
                        yield tag if is_own and tag and tag.attribute == "form" else None
        yield from self._in_set(t.CgList((tuple(old),)))

    def _in_set(self, whole: t.CgSet) -> Iterator[CgTag | None]:
        tags = [tag for tag in map(read_tag, _tags_of(whole)) if self._has_groups(tag)]
        if not tags:
            return
        match whole:
            case t.CgList((_,)):
                yield from tags
            case t.CgNamed(_, body):
                yield from self._in_set(body)
            case t.CgCombination(operands, operators) if "|" not in operators:
                for operator, operand in zip(("+", *operators), operands, strict=True):
                    yield from self._in_set(operand) if operator == "+" else ()
            case _:
                yield None

    def _has_groups(self, tag: CgTag) -> bool:
        return "r" in tag.flags and "(" in tag.text and group_count(expression(tag.attribute, tag.text, self._warn)) > 0


def _new_tag(typed: str) -> str:
    """A varstring loses its mark, and one more round of escapes."""
    attribute, text, flags = read_tag(bare := typed.removeprefix("VSTR:"))
    varies = bare != typed or flags == "v"
    if attribute == "form" or flags not in ("", "v") or (varies and re.search(r"%[uUlL]|\{.+\}", text)):
        raise t.CgUntranslatable(f"the tag `{typed}` cannot be put in")
    return re.sub(r"\\(.)", r"\1", f'"{text}"' if attribute else text) if varies else typed
