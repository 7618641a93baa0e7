"""Errors and warnings that need the whole grammar."""

import re
from collections.abc import Callable
from functools import lru_cache, partial

from chunkwright.language.checks.extending import idle_extends
from chunkwright.language.checks.features import mistyped_features
from chunkwright.language.lowering.scope import Scope
from chunkwright.language.lowering.statements import Lowering, OpenLevel
from chunkwright.language.lowering.symbols import DECLARED
from chunkwright.language.rules import Emit, Group, Insert, Relabel, Rule
from chunkwright.language.typos import STANDARD_TAGS, NameIndex, closest, hinted, slip
from chunkwright.model.errors import Diagnostic
from chunkwright.model.words import Alias

_index_of = lru_cache(4)(NameIndex)


def check(lowering: Lowering) -> None:
    """Warnings wait until there are no errors: a broken statement would cause false ones."""
    scope = lowering.scope
    _arities(scope)
    _declared_values(scope, lowering.declarations.preparation.aliases)
    _levels_of_tests(lowering)
    if not any(diagnostic.severity == "error" for diagnostic in scope.diagnostics):
        _early_labels(scope, lowering.drafts, partial(_may_be_input_tag, lowering))
        mistyped_features(scope)
        _unused(scope, lowering.file)
        _unknown_fields(scope)
        _mistyped_definitions(scope)
        _mistyped_relations(scope)
        _merge_keys(lowering)
        _idle_extends(scope, lowering.drafts)


def _arities(scope: Scope) -> None:
    for name, count, span in scope.arities:
        declared = scope.relations.get(name)
        if declared and declared.roles and len(declared.roles) != count:
            message = f"`{name}({', '.join(declared.roles)})` takes {len(declared.roles)} arguments, not {count}"
            scope.diagnostics.append(Diagnostic(span, message))


def _declared_values(scope: Scope, aliases: tuple[Alias, ...]) -> None:
    meanings = {(alias.feature, alias.tag): "|".join(alias.values) for alias in aliases}
    for mention in scope.mentions + scope.assigned:
        values = scope.features.get(mention.feature)
        if values and mention.name not in values:
            meant = meanings.get((mention.feature, mention.name)) or closest(mention.name, values)
            cause = f"`{mention.name}` is not a value of the feature {mention.feature}"
            message = hinted(cause, meant, f"its values are {', '.join(values)}")
            scope.diagnostics.append(Diagnostic(mention.span, message, "error", meant))


def _levels_of_tests(lowering: Lowering) -> None:
    names = [draft.level.name for draft in lowering.drafts]
    for symbol in lowering.scope.symbols.noted:
        if symbol.kind == "level" and not symbol.is_definition and symbol.name not in names:
            meant = closest(symbol.name, names)
            message = hinted(f"there is no level `{symbol.name}`", meant)
            lowering.scope.diagnostics.append(Diagnostic(symbol.span, message, "error", meant))


def _built(rule: Rule, kinds: tuple[type[Group | Insert | Relabel], ...]) -> list[str]:
    return [action.label for action in rule.actions if isinstance(action, kinds)]


def _may_be_input_tag(lowering: Lowering, label: str) -> bool:
    """Whether it is a standard tag, one that the grammar's tables or tests give a word, or is never written bare."""
    if label in STANDARD_TAGS or all(tag != label for _, tag in lowering.scope.bare_tags):
        return True
    tables, word = lowering.declarations.preparation, re.compile(rf"(?<!\w){re.escape(label)}(?!\w)")
    texts = [*(it.text for it in tables.lexicons), *(it.text for it in tables.tagsets)]
    return any(map(word.search, [*texts, *(example.input for example in lowering.examples)]))


def _early_labels(scope: Scope, drafts: list[OpenLevel], may_be_input_tag: Callable[[str], bool]) -> None:
    """A label is taken for an input tag too if a rule builds it out of itself, or it is likely to be one."""
    first: dict[str, tuple[int, int]] = {}
    tags: set[str] = set()
    relabelled: set[str] = set()
    for index, draft in enumerate(drafts):
        tested = {(tag, number) for tag, _, number in draft.tests}
        for number, rule in enumerate(draft.rules, 1):
            for label in _built(rule, (Group, Insert, Relabel)):
                if label not in first and (label, number) in tested:
                    tags.add(label)
                elif label not in first and (label in _built(rule, (Relabel,)) or label in STANDARD_TAGS):
                    relabelled.add(label)
                first.setdefault(label, (index, number))
    for index, draft in enumerate(drafts):
        level, told = draft.level, set(tags)
        for label, span, number in draft.tests:
            at, maker = first.get(label, (-1, 0))
            if at < index or label in told:
                continue
            if at > index:
                cause = f"the level `{drafts[at].level.name}` builds it"
            elif not (level.repeat or (level.in_order and (maker < number or not number))):
                advice = "move that rule up" if level.in_order else "use a later level, `in order` or `repeat`"
                cause = f"`{draft.rules[maker - 1].name}` builds it: {advice}"
            else:
                continue
            told.add(label)
            if label not in relabelled:
                scope.warn(span, f"{label} is used here, before {cause}")
            elif not may_be_input_tag(label):
                scope.warn(span, f"{label} is used here, before {cause}; if the input has this tag, write <{label}>")
            else:
                continue
            scope.early_labels.append((label, scope.diagnostics[-1]))


def _unused(scope: Scope, file: str) -> None:
    kinds = {"define": "definition", "list": "list", "frames": "table of frames", "parameter": "parameter"}
    symbols = scope.symbols
    parameters = symbols.of("parameter")
    used = {(symbol.name, symbol.scope) for symbol in parameters if not symbol.is_definition}
    unused = [symbol for symbol in parameters if (symbol.name, symbol.scope) not in used]
    unused += [it for it in symbols.noted if it.kind in DECLARED and (it.kind, it.name, False) not in symbols.namings]
    for symbol in unused:
        if symbol.kind in kinds and symbol.span.file == file:
            scope.warn(symbol.span, f"unused {kinds[symbol.kind]}: `{symbol.name}` is never used")


def _mistyped_definitions(scope: Scope) -> None:
    """A mistyped name is a tag that nothing has. NOUN beside `Noun` or `Nouns` is taken to be meant."""
    known = set(scope.symbols.defined("label"))
    index = _index_of(tuple(name for name in scope.definitions if len(name) >= 4))
    for (_, tag), span in scope.bare_tags.items():
        if len(tag) < 4 or tag in known:
            continue
        names = [name for name in index.near(tag) if tag not in scope.definitions[name].tags]
        if meant := closest(tag, [name for name in names if name.isupper() == tag.isupper()]):
            scope.warn(span, f"`{tag}` is not defined, and so is read as a tag: {meant}?", meant)


def _mistyped_relations(scope: Scope) -> None:
    """Relations need no declaration, and OBJ may stand beside IOBJ; but not beside Obj or OJB."""
    for name, _, span in scope.arities:
        meant = None if name in scope.relations else closest(name, scope.relations)
        if meant and slip(name, meant) in ("case", "swap"):
            scope.warn(span, f"the relation `{name}` is not declared: {meant}?", meant)


def _unknown_fields(scope: Scope) -> None:
    namings = scope.symbols.namings
    captures = dict.fromkeys(["head", *(name for kind, name, _ in namings if kind == "capture")])
    if all(name in captures for kind, name, _ in namings if kind == "field"):
        return
    for symbol in scope.symbols.of("field"):
        if symbol.name not in captures:
            meant = closest(symbol.name, captures)
            message = f"no rule captures `{symbol.name}`, so no phrase has that field"
            scope.warn(symbol.span, hinted(message, meant), meant)


def _idle_extends(scope: Scope, drafts: list[OpenLevel]) -> None:
    for rule, name in idle_extends([rule for draft in drafts for rule in draft.rules]):
        cause = f"`extend {name}` never acts, because `{name}` is never a phrase"
        scope.warn(rule.span, f"{cause}: to make one, write a label after the arrow, as in `-> NP`")


def _merge_keys(lowering: Lowering) -> None:
    if not lowering.declarations.template_keys:
        return
    slots: dict[str, set[str]] = {}
    for action in (action for draft in lowering.drafts for rule in draft.rules for action in rule.actions):
        if isinstance(action, Emit):
            slots.setdefault(action.type, set()).update(name for name, _ in action.slots)
    for symbol in lowering.scope.symbols.of("template"):
        if not symbol.is_definition:
            keys = lowering.declarations.template_keys[symbol.name]
            if symbol.name not in slots:
                if symbol.span.file == lowering.file:  # `include … upto` may have left the rules out.
                    lowering.scope.warn(symbol.span, f"no rule emits `{symbol.name}`")
            elif missing := [key for key in keys if key not in slots[symbol.name]]:
                lowering.scope.warn(symbol.span, f"no rule fills the slot `{missing[0]}` of `{symbol.name}`")
