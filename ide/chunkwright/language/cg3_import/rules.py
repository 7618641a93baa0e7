"""From CG-3's rules to ours. Each takes one word, `x`, by the readings that its target and its contexts let through."""

import re
from collections import Counter
from collections.abc import Callable

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.contexts import ContextWriter, Demands, Outlook, Unifying
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.parser import TRANSLATED, entries_of
from chunkwright.language.cg3_import.tags import read_tag
from chunkwright.language.printing import quote_tags, quote_text
from chunkwright.model.subreadings import is_mapping

MAPPED = "Mapped"
"""The feature of readings that MAP has closed to further tags."""
HAS_MAPPING = "'@.+'r"
_IDLE_FLAGS = {"SAFE", "KEEPORDER", "VARYORDER", "IMMEDIATE", "RESETX", "REMEMBERX", "NOCHILD", "ENCL_ANY", "NOMAPPED"}
_LINE = 110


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
            raise t.Untranslatable(f"there is nothing like {rule.kind} here")
        self._check_flags(rule)
        action, (test, outlooks) = self._action(rule), self._conditions(rule)
        if rule.kind == "IFF":
            assert rule.target
            fitting, target = Demands(test, outlooks).test, e.on_part(rule.part, self._sets.test(rule.target))
            others = e.both([e.negation(target), e.quantified("no", fitting), self._form(rule)])
            test, outlooks = e.either([fitting, others]), ()
        lines = [f"  {name}: x={test.within(e.NOT)} -> {action}"]
        for outlook in outlooks:
            condition = f"{'unless' if outlook.negated else '||'} {outlook.sides}"
            lines += ["   "] * (len(lines[-1]) + len(condition) > _LINE)
            lines[-1] += f" {condition}"
        return "\n".join(lines) + ";"

    def _check_flags(self, rule: t.CgRule) -> None:
        for flag in (flag for flag in rule.flags if flag not in _IDLE_FLAGS):
            if flag in ("ITERATE", "NOITERATE", "REPEAT", "UNSAFE", "BEFORE", "AFTER", "DELAYED"):
                self._warn(f"the flag {flag} is left out")
            else:
                raise t.Untranslatable(f"there is nothing like the flag {flag} here")
        if rule.part != 0 and rule.lists:
            raise t.Untranslatable("it changes a sub-reading")

    def _form(self, rule: t.CgRule) -> ItemText:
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
        counts = Counter([*sets.unified(rule.target), *(each for own in mentions for each in own)])
        bound = {it: sets.parameter(it) for it, binds in sets.unified(rule.target).items() if binds and counts[it] > 1}
        target, is_unified = e.on_part(rule.part, sets.test(rule.target, bound)), bool(bound)
        if rule.kind in ("MAP", "ADD", "REPLACE") or "NOMAPPED" in rule.flags:
            target = e.both([target, ItemText(f"[!{MAPPED}]") if self._marking else e.negation(ItemText(HAS_MAPPING))])
        plain, shared, outlooks = [self._form(rule)], list[ItemText](), list[Outlook]()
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
            if local:
                inner = sets.for_any(local, (demands.negation() if test.negated else demands).test)
                demands = Demands(e.negation(inner) if test.negated else inner)
            if bound.keys() & mentions[number]:
                shared.append(demands.test)
            else:
                plain.append(demands.here)
                outlooks += demands.outlooks
        if is_unified:
            return e.both([sets.for_any(list(bound), e.both([target, *shared])), *plain]), tuple(outlooks)
        return e.both([target, *plain, sets.for_any(list(bound), e.both(shared))]), tuple(outlooks)

    def _action(self, rule: t.CgRule) -> str:
        if not rule.lists:
            return "remove x" if rule.kind == "REMOVE" else "select x"
        if any(self._sets.unified(each) for each in rule.lists):
            raise t.Untranslatable("its new tags come from a unified set")
        old, new = tags_of(rule.lists[0]), tags_of(rule.lists[-1])
        if rule.kind == "SUBSTITUTE" and (lemma := _new_lemma(rule, old, new)):
            return f"set x[lemma={lemma}]"
        for tag in (*old, *new):
            if read_tag(tag).flags or read_tag(tag).attribute == "form" or tag.startswith("VSTR:"):
                raise t.Untranslatable(f"the tag `{tag}` cannot be taken out or put in")
        if not old and rule.kind == "SUBSTITUTE":
            raise t.Untranslatable("it names no tag to replace")
        how = {"SUBSTITUTE": f"retag x {quote_tags(old)} as", "REPLACE": "retag x as", "APPEND": "append x"}
        closes = rule.kind == "MAP" or (rule.kind in ("SUBSTITUTE", "REPLACE") and any(map(is_mapping, new)))
        groups = [new]
        if rule.kind == "APPEND":
            starts = [at for at, tag in enumerate(new) if read_tag(tag).attribute == "lemma" or not at]
            groups = [new[at:end] for at, end in zip(starts, [*starts[1:], len(new)], strict=True)]
        actions = [f"{how.get(rule.kind, 'retag x with')} {quote_tags(group)}" for group in groups]
        return ", ".join(actions + [f"set x[{MAPPED}=Yes]"] * (closes and self._marking))


def _new_lemma(rule: t.CgRule, old: list[str], new: list[str]) -> str | None:
    """Any lemma gives way to a text, whose `$1` may be the whole form or lemma that the target has captured."""
    assert rule.target
    if len(new) != 1 or old not in (['".*"r'], ['"(.*)"r']) or (tag := read_tag(new[0])).attribute != "lemma":
        return None
    captured = [read_tag(it) for it in tags_of(rule.target) if "r" in read_tag(it).flags and "(" in it]
    text = re.sub("[{}]", r"\g<0>\g<0>", re.sub(r"\\(.)", r"\1", tag.text) if "v" in tag.flags else tag.text)
    if "v" in tag.flags and [it.text for it in captured] == ["(.*)"] and captured[0].attribute:
        text = text.replace("$1", f"{{x.{captured[0].attribute}}}")
    return None if "v" in tag.flags and re.search(r"\$\d|%[uUlL]", text) else quote_text(text)
