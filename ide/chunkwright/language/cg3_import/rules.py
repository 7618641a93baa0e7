"""From CG-3's rules to ours. Each takes one word, `x`, by the readings that its target and its contexts let through."""

import re
from collections import Counter
from collections.abc import Callable
from functools import partial

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.contexts import ContextWriter, Unifying
from chunkwright.language.cg3_import.demands import Demands, Outlook
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.parser import TRANSLATED, entries_of
from chunkwright.language.cg3_import.tags import CgTag, read_tag
from chunkwright.language.printing import quote_tags, quote_text
from chunkwright.model.subreadings import is_mapping

MAPPED = "Mapped"
"""The feature of readings that MAP has closed to further tags."""
HAS_MAPPING = "'@.+'r"
_WHOLE_GROUP = re.compile(r"\((?!\?)[^()]*\)")
_IDLE_FLAGS = {"SAFE", "KEEPORDER", "VARYORDER", "IMMEDIATE", "RESETX", "REMEMBERX", "NOCHILD", "ENCL_ANY", "NOMAPPED"}


def tags_of(whole: t.CgSet) -> list[str]:
    return [tag for entry in entries_of(whole) for tag in entry if tag != "*"]


def marks_mapped(rule: t.CgRule) -> bool:
    """Whether, after this rule, having a mapping tag is not the same as being mapped."""
    maps = any(map(is_mapping, tags_of(rule.lists[-1]))) if rule.lists else False
    return (rule.kind == "MAP" and not maps) or (rule.kind in ("ADD", "APPEND") and maps)


class CgRuleWriter:
    """If it is `marking`, the feature `MAPPED` says which readings are."""

    def __init__(self, contexts: ContextWriter, marking: bool, warn: Callable[[str], None]) -> None:
        self._contexts, self._sets, self._marking, self._warn = contexts, contexts.sets, marking, warn

    def written(self, rule: t.CgRule, name: str) -> str:
        if rule.kind not in TRANSLATED:
            raise t.CgUntranslatable(f"there is nothing like {rule.kind} here")
        self._check_flags(rule)
        action, (test, outlooks) = self._action(rule), self._conditions(rule)
        if rule.kind == "IFF":
            assert rule.target
            fitting, target = Demands(test, outlooks).test, e.on_part(rule.part, self._sets.test(rule.target))
            others = e.both([e.negation(target), e.quantified("no", fitting), self._form(rule)])
            test, outlooks = e.either([fitting, others]), ()
        conditions = [f" {'unless' if outlook.negated else '||'} {outlook.sides}" for outlook in outlooks]
        return f"  {name}: x={test.within(e.NOT)} -> {action}{''.join(conditions)};"

    def _check_flags(self, rule: t.CgRule) -> None:
        usual = "NOITERATE" if rule.lists else "ITERATE"
        for flag in (flag for flag in rule.flags if flag not in _IDLE_FLAGS and flag != usual):
            if flag in ("ITERATE", "NOITERATE", "REPEAT", "UNSAFE", "BEFORE", "AFTER", "DELAYED"):
                self._warn(f"the flag {flag} is left out")
            else:
                raise t.CgUntranslatable(f"there is nothing like the flag {flag} here")
        if rule.part != 0 and rule.lists:
            raise t.CgUntranslatable("it changes a sub-reading")

    def _form(self, rule: t.CgRule) -> ItemText:
        if rule.form and not read_tag(rule.form).flags and read_tag(rule.form).attribute != "form":
            self._warn(f"this rule never matches, as in CG-3, since {rule.form} before it is no word form")
            return e.NONE
        return self._sets.tags.entries([(rule.form,)]) if rule.form else e.ANY

    def _conditions(self, rule: t.CgRule) -> tuple[ItemText, tuple[Outlook, ...]]:
        """Tests that share a unified set with the target, or with each other, join the pattern."""
        assert rule.target
        sets, contexts = self._sets, self._contexts
        mentions = [
            [
                each
                for link in contexts.links(test)
                for it in (link.set, link.barrier, link.careful_barrier)
                for each in sets.unified(it)
            ]
            for test in rule.tests
        ]
        careful = [it for test in rule.tests for it in contexts.links(test) if it.position and it.position.careful]
        counts = Counter([*sets.unified(rule.target), *(each for own in mentions for each in own)])
        counts.update(each for link in careful for each in sets.unified(link.set))  # Its readings must all agree.
        bound = {it: sets.parameter(it) for it, binds in sets.unified(rule.target).items() if binds and counts[it] > 1}
        target, is_unified = e.on_part(rule.part, sets.test(rule.target, bound)), bool(bound)
        if rule.kind in ("MAP", "ADD", "REPLACE") or "NOMAPPED" in rule.flags:
            target = e.both([target, ItemText(f"[!{MAPPED}]") if self._marking else e.negation(ItemText(HAS_MAPPING))])
        plain, shared, outlooks = [self._form(rule)], list[tuple[ItemText, bool]](), list[Outlook]()
        for number, test in enumerate(rule.tests):
            binding = [
                it
                for link in contexts.links(test)
                for it, binds in sets.unified(link.set).items()
                if binds and not link.inverted
            ]
            fresh = [it for it in dict.fromkeys(binding) if it not in bound and counts[it] > 1]
            lasting = [it for it in fresh if not test.negated and any(it in later for later in mentions[number + 1 :])]
            local = [it for it in fresh if it not in lasting]
            bound |= {it: sets.parameter(it) for it in lasting}
            unifying = Unifying(bound | {it: sets.parameter(it) for it in local}, fresh, lasting)
            demands = contexts.demands(test, unifying)
            denied = [it for link in contexts.links(test) if link.inverted for it in sets.unified(link.set)]
            if test.link and any(not it.by_entries for it in denied):
                self._warn("under NOT in a chain, `&&` rules out one of the sets that matched, and in CG-3 all of them")
            if local:
                inner = sets.for_any(local, (demands.negation() if test.negated else demands).test)
                demands = Demands(e.negation(inner) if test.negated else inner)
            if bound.keys() & mentions[number]:
                shared.append((demands.test, test.negated != (test.inverted and not test.link)))
            else:
                plain.append(demands.here)
                outlooks += demands.outlooks
        if is_unified:
            return e.both([self._agreeing(list(bound), [(target, False), *shared]), *plain]), tuple(outlooks)
        return e.both([target, *plain, self._agreeing(list(bound), shared)]), tuple(outlooks)

    def _agreeing(self, unified: list[t.CgUnified], tests: list[tuple[ItemText, bool]]) -> ItemText:
        """Each test comes with whether it denies something.

        The first may match several of the sets under `&&`, and each later one is held against all of those.
        """
        if len(unified) != 1 or unified[0].by_entries or len(tests) < 2:
            return self._sets.for_any(unified, e.both(test for test, _ in tests))
        (first, _), *later = tests
        for_any = partial(self._sets.for_any, unified)
        wanted = [for_any(e.both([first, test])) for test, denies in later if not denies] or [for_any(first)]
        denied = [for_any(e.both([first, e.negation(test)])) for test, denies in later if denies]
        return e.both([*wanted, *map(e.negation, denied)])

    def _action(self, rule: t.CgRule) -> str:
        if not rule.lists:
            return "remove x" if rule.kind == "REMOVE" else "select x"
        if any(self._sets.unified(each) for each in rule.lists):
            raise t.CgUntranslatable("its new tags come from a unified set")
        old, new = tags_of(rule.lists[0]), tags_of(rule.lists[-1])
        if rule.kind == "SUBSTITUTE" and (action := _with_any_lemma(rule, old, new)):
            return action
        for tag in (*old, *new):
            if read_tag(tag).flags or read_tag(tag).attribute == "form" or tag.startswith("VSTR:"):
                raise t.CgUntranslatable(f"the tag `{tag}` cannot be taken out or put in")
        if not old and rule.kind == "SUBSTITUTE":
            raise t.CgUntranslatable("it names no tag to replace")
        had, gets = (any(read_tag(tag).attribute == "lemma" for tag in tags) for tags in (old, new))
        if rule.kind != "APPEND" and (had != gets if rule.kind == "SUBSTITUTE" else gets):
            self._warn(f"a reading has one lemma here, where CG-3 would leave it with {'two' if gets else 'none'}")
        how = {"SUBSTITUTE": f"retag x {quote_tags(old)} as", "REPLACE": "retag x as", "APPEND": "append x"}
        closes = rule.kind == "MAP" or (rule.kind in ("SUBSTITUTE", "REPLACE") and any(map(is_mapping, new)))
        groups = [new]
        if rule.kind == "APPEND":
            starts = [at for at, tag in enumerate(new) if read_tag(tag).attribute == "lemma" or not at]
            groups = [new[at:end] for at, end in zip(starts, [*starts[1:], len(new)], strict=True)]
        actions = [f"{how.get(rule.kind, 'retag x with')} {quote_tags(group)}" for group in groups]
        return ", ".join(actions + [f"set x[{MAPPED}=Yes]"] * (closes and self._marking))


def _with_any_lemma(rule: t.CgRule, old: list[str], new: list[str]) -> str | None:
    """Any lemma gives way to a text, whose `$1` may be the whole form that the rule has captured."""
    assert rule.target
    old_tags, new_tags = ([it for it in tags if read_tag(it).attribute != "lemma"] for tags in (old, new))
    lemmas = [read_tag(it) for it in new if it not in new_tags]
    if [it for it in old if it not in old_tags] not in (['".*"r'], ['"(.*)"r']) or len(lemmas) != 1:
        return None
    if bool(old_tags) != bool(new_tags) or any(read_tag(it) != CgTag("", it) for it in (*old_tags, *new_tags)):
        return None
    tag = lemmas[0]
    text = re.sub("[{}]", r"\g<0>\g<0>", re.sub(r"\\(.)", r"\1", tag.text) if "v" in tag.flags else tag.text)
    captured = [it for it in map(read_tag, [*tags_of(rule.target), *old]) if "r" in it.flags and "(" in it.text]
    if "v" in tag.flags and captured and captured[0].attribute == "form" and _WHOLE_GROUP.fullmatch(captured[0].text):
        text = text.replace("$1", "{x.form}")
    if "v" in tag.flags and re.search(r"\$\d|%[uUlL]", text):
        return None
    retag = f", retag x {quote_tags(old_tags)} as {quote_tags(new_tags)}" * bool(old_tags)
    return f"set x[lemma={quote_text(text)}]{retag}"
