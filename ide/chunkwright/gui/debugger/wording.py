"""Short texts for words, readings, items and relations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from chunkwright.gui.pictures.scripts import isolated, with_quotations_isolated
from chunkwright.gui.workspace.differences import Difference
from chunkwright.model.sentences import Relation, RelationType, Sentence, Template
from chunkwright.model.trace import SeenItem, Step
from chunkwright.model.words import Feats, Reading

if TYPE_CHECKING:
    from chunkwright.evaluation.scoring.units import Unit

RelationTypes = Mapping[str, RelationType]
MOST_IN_A_TIP = 12


def words(sentence: Sentence, start: int, end: int, most: int = 9) -> str:
    forms = [word.form for word in sentence.tokens[start:end]]
    return isolated(" ".join(forms if len(forms) <= most else [*forms[: most // 2], "…", *forms[-(most // 2) :]]))


def tags(readings: Iterable[Reading]) -> str:
    return "|".join(dict.fromkeys(reading.tag or "?" for reading in readings))


def pairs(feats: Iterable[tuple[str, str]]) -> str:
    return " ".join(f"{name}={value}" if value else name for name, value in feats)


def values(feats: Feats) -> str:
    return " ".join(value or name for name, value in feats)


def reading_lines(readings: Sequence[Reading]) -> str:
    lines = [
        " ".join(filter(None, (it.tag or "untagged", it.lemma and f"“{it.lemma}”", pairs(it.feats))))
        for it in readings[:MOST_IN_A_TIP]
    ]
    return "\n".join(lines + [f"… and {len(readings) - MOST_IN_A_TIP:,} more"] * (len(readings) > MOST_IN_A_TIP))


def item_text(sentence: Sentence, item: SeenItem) -> str:
    return f"‹{item.readings[0].tag}›" if item.kind == "marker" else words(sentence, item.start, item.end, 4)


def matched(sentence: Sentence, step: Step) -> str:
    return words(sentence, step.start, step.end) or taken(sentence, step.items)


def taken(sentence: Sentence, items: Sequence[SeenItem]) -> str:
    """The items' words or, where they are only markers, those."""
    spanned = words(sentence, items[0].start, items[-1].end) if items else ""
    return spanned or " ".join(item_text(sentence, item) for item in items)


def item_account(sentence: Sentence, item: SeenItem) -> str:
    """What a match made of one item."""
    if item.ignored:
        return f"steps over “{item_text(sentence, item)}”"
    account = f"takes “{item_text(sentence, item)}” as {tags(item.usable or item.readings)}"
    account += f", named {' and '.join(item.captures)}" if item.captures else ""
    possible = [values(feats) for feats in item.agreed if feats]
    return account + (f"; still possible: {' or '.join(possible[:MOST_IN_A_TIP])}" if possible else "")


def effects(step: Step) -> str:
    return with_quotations_isolated("; ".join(effect.text for effect in step.effects)) or "nothing changes"


def roles(relation: Relation, types: RelationTypes) -> Sequence[str]:
    declared = types[relation.type].roles if relation.type in types else ()
    return declared if len(declared) == len(relation.args) else [""] * len(relation.args)


def governor(relation: Relation, types: RelationTypes) -> int:
    """The argument from which arcs start: the one declared as `head`, else the first."""
    names = roles(relation, types)
    return names.index("head") if "head" in names else 0


def arc_ends(relation: Relation, types: RelationTypes) -> tuple[int, int]:
    """The governor, and the argument declared as `dependent` or else the last of the others."""
    head, names = relation.args[governor(relation, types)], roles(relation, types)
    others = [relation.args[names.index("dependent")]] if "dependent" in names else relation.args
    return head, next((arg for arg in reversed(others) if arg != head), head)


def arguments(sentence: Sentence, relation: Relation) -> str:
    """Punctuation is quoted, to tell it from the commas between the words."""
    forms = (words(sentence, at, at + 1) for at in relation.args)
    return ", ".join(form if any(map(str.isalnum, form)) else f"“{form}”" for form in forms)


def relation_text(sentence: Sentence, relation: Relation) -> str:
    return f"{relation.type}({arguments(sentence, relation)})"


def slots(template: Template) -> str:
    return ", ".join(f"{name}=“{isolated(text)}”" for name, text in template.slots)


def difference_parts(sentence: Sentence, difference: Difference) -> tuple[str, str, str]:
    """What a difference is about, what the grammar says of it, and what the gold says."""

    def told(unit: Unit | None) -> str:
        if unit and difference.arcs and unit.first != unit.second:
            return f"{unit.label} of {words(sentence, unit.second, unit.second + 1)}"
        return unit.label if unit else ""

    first = difference.units[0]
    about = words(sentence, first.first, first.first + 1 if difference.arcs else first.second, 6)
    ours, gold = difference.ours, difference.gold
    if ours and gold and not difference.arcs and ours[:2] != gold[:2]:
        return about, told(ours), f"{told(gold)} “{words(sentence, gold.first, gold.second, 6)}”"
    return about, told(ours), told(gold)


def difference_text(sentence: Sentence, difference: Difference) -> str:
    about, ours, gold = difference_parts(sentence, difference)
    if not ours:
        return f"{about}: {gold} is missed"
    return f"{about}: {ours} here, " + (f"{gold} in the gold" if gold else "not in the gold")
