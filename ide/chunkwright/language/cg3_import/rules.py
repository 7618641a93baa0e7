"""From CG-3's rules to ours. Each takes one word, `x`, by the readings that its target and its contexts let through."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from chunkwright.language.cg3_import import expressions as e
from chunkwright.language.cg3_import import tree as t
from chunkwright.language.cg3_import.changes import MAPPED, ChangeWriter
from chunkwright.language.cg3_import.contexts import ContextWriter, Unifying
from chunkwright.language.cg3_import.demands import Demands, Outlook, at
from chunkwright.language.cg3_import.expressions import ItemText
from chunkwright.language.cg3_import.parser import TRANSLATED
from chunkwright.language.cg3_import.tags import read_tag

_MOST_SPLIT = 8
HAS_MAPPING = "'@.+'r"
_IDLE_FLAGS = {
    "SAFE", "KEEPORDER", "VARYORDER", "IMMEDIATE", "RESETX", "REMEMBERX", "NOCHILD", "NOMAPPED", "NEAREST", "ALLOWLOOP",
    "ALLOWCROSS", "REVERSE", "OUTPUT", "ENCL_ANY", "ENCL_OUTER",
}  # fmt: skip
_LEFT_OUT_FLAGS = {
    "ITERATE", "NOITERATE", "REPEAT", "UNSAFE", "BEFORE", "AFTER", "DELAYED", "UNMAPLAST", "CAPTURE_UNIF", "ENCL_FINAL",
}  # fmt: skip


class CgRuleWriter:
    """If it is `marking`, the feature `MAPPED` says which readings are."""

    def __init__(self, contexts: ContextWriter, marking: bool, warn: Callable[[str], None]) -> None:
        self._contexts, self._sets, self._marking, self._warn = contexts, contexts.sets, marking, warn
        self._changes = ChangeWriter(contexts, warn)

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

    def _action(self, rule: t.CgRule) -> str:
        if rule.kind == "UNMAP":
            if "UNSAFE" not in rule.flags or rule.part != 0:
                raise t.CgUntranslatable("there is nothing like UNMAP here, except with UNSAFE on whole readings")
            return f"retag x {HAS_MAPPING} as ' '" + f", unset x[{MAPPED}]" * self._marking
        if rule.lists:
            return self._changes.actions(rule, self._marking)
        return "remove x" if rule.kind == "REMOVE" else "select x"

    def _check_flags(self, rule: t.CgRule) -> None:
        usual = ("UNSAFE", "NOITERATE") if rule.kind == "UNMAP" else ("NOITERATE",) if rule.lists else ("ITERATE",)
        for flag in (flag for flag in rule.flags if flag not in _IDLE_FLAGS and flag not in usual):
            if flag in _LEFT_OUT_FLAGS:
                self._warn(f"the flag {flag} is left out")
            else:
                raise t.CgUntranslatable(f"there is nothing like the flag {flag} here")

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
        if either_way := self._either_way(rule, mentions):
            return either_way, ()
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

    def _either_way(self, rule: t.CgRule, mentions: list[list[t.CgUnified]]) -> ItemText | None:
        """If the first test with a unified set may hold without giving it a value, which the next one then gives."""
        sets, numbers = self._sets, [number for number, own in enumerate(mentions) if own]
        if not 1 < len(numbers) <= _MOST_SPLIT or sets.unified(rule.target):
            return None
        number, test = numbers[0], rule.tests[numbers[0]]
        if not test.set or not (place := test.position) or test.link or test.negated or test.inverted:
            return None
        if place != t.CgPosition(place.offset, part=place.part) or not (found := sets.apart(test.set)):
            return None
        halves, giving = found
        word = e.first(e.on_part(place.part, sets.test(test.set)), e.on_part(place.part, giving))
        gives, options = at(place.offset, word, Demands()).test, []
        for guard, half in zip((gives, e.negation(gives)), halves, strict=True):
            tests = [*rule.tests[:number], replace(test, set=half), *rule.tests[number + 1 :]]
            options.append(e.both([guard, Demands(*self._conditions(replace(rule, tests=tests))).test]))
        return e.either(options)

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
