import random
from dataclasses import astuple, replace

import pytest

from chunkwright.language import analyse, locate
from chunkwright.language.lowering.reuse import Reuse

GRAMMAR = """feature Number = sg pl;
relation SUBJ(dependent, head);
list Days = "Monday" "Good Friday";  # not all;
define Nominal = ADJ* NOUN;
slot subj = NP as SUBJ;
frames Verbs = "*: subj";
level one;
  DET Nominal -> NP;
  day: Days -> NP || "on" _;  n=NOUN[Number=sg] -> set n[Number=pl];
  n=NOUN[Number=sg] -> set n[Number=pl];
  n=NOUN[Number=sg] -> set n[Number=pl];
level two in order;
  n=NP v=VERB -> relate SUBJ(n, v)  # a comment;
     if agree(Number: n, v);
  v=VERB -> fill Verbs for v;
  NP[SUBJ.dependent] -> S unless _ ADV;
test "a/DET cat/NOUN" => "[NP a cat NP]";
"""
PIECES = [
    *';\n#"<>()[]= ',
    ";\n",
    "NOUN",
    "Nominal",
    "du",
    "level x;\n",
    "define NOUN = N;\n",
    "feature Number = du;\n",
]


def told(checked):
    """All that a check found, with the places that comparisons leave out."""
    cascade = checked.cascade
    if cascade is None:
        return checked, checked.symbols
    first = {(it.kind, it.name, it.feature): it for it in reversed(cascade.mentions)}
    places = [(rule.span, [it.span for it in (*rule.contexts, *rule.agreements)]) for rule in cascade.rules]
    others = [astuple(it.span) for it in (*cascade.levels, *cascade.examples)]
    declared = [(it.name, it.span, it.users) for it in cascade.declared]
    firsts = [list(checked.found.first_definitions(kind).items()) for kind in ("label", "define", "relation")]
    symbols = checked.symbols, list(checked.found.namings), firsts
    return replace(checked, cascade=replace(cascade, mentions=())), first, places, others, declared, symbols


def edited(text, chance):
    if chance.random() < 0.5:
        lines = text.splitlines(keepends=True)
        line = (lines.pop if chance.random() < 0.6 else lines.__getitem__)(chance.randrange(len(lines)))
        lines.insert(chance.randrange(len(lines) + 1), chance.choice([line, line, "\n"]))
        return "".join(lines)
    at = chance.randrange(len(text))
    return text[:at] + chance.choice(["", *PIECES]) + text[at + chance.choice([0, 0, 1, 4]) :]


@pytest.mark.parametrize(("name", "edits"), [("", 300), ("english", 6)])
def test_a_check_with_reuse_says_what_a_fresh_one_does(name, edits):
    file = str(locate(name)) if name else "<grammar>"
    start = text = locate(name).read_text(encoding="utf-8") if name else GRAMMAR
    reuse, chance = Reuse(), random.Random(4)
    assert analyse(text, file, reuse=reuse).cascade
    for _ in range(edits):
        text = edited(text if chance.random() < 0.5 else start, chance)
        assert told(analyse(text, file, reuse=reuse)) == told(analyse(text, file)), text


def test_unchanged_rules_are_not_lowered_again():
    reuse = Reuse()
    before = analyse(GRAMMAR, reuse=reuse).cascade.rules
    after = analyse(GRAMMAR.replace("ADJ*", "ADJ+ ADV?"), reuse=reuse).cascade.rules
    assert [any(old.actions is new.actions for old in before) for new in after] == [False] + [True] * 7


def test_an_unchanged_definition_is_kept_until_what_it_uses_changes():
    reuse, rest = Reuse(), "define B = A | Z;\nlevel l;\nB+ -> X;\n"
    first, moved, changed = (
        analyse(head + rest, reuse=reuse) for head in ("define A = Y;\n", "\n\ndefine A = Y;\n", "define A = W;\n")
    )
    patterns = [each.cascade.declared[1].pattern for each in (first, moved, changed)]
    assert patterns[0] is patterns[1] != patterns[2]
    assert moved.symbols == analyse("\n\ndefine A = Y;\n" + rest).symbols


def test_a_value_that_is_no_longer_declared_is_an_error_at_every_mention():
    reuse = Reuse()
    analyse(GRAMMAR, reuse=reuse)
    errors = analyse(GRAMMAR.replace("sg pl", "du pl"), reuse=reuse).errors
    assert [error.span.line for error in errors] == [9, 10, 11]


def test_a_file_that_is_included_twice_and_cut(tmp_path):
    (tmp_path / "part.cascade").write_text("level a;\n A -> X;\n A -> Y;\nlevel b;\n B -> Z;\n")
    main, reuse = str(tmp_path / "main.cascade"), Reuse()
    for text in ['include "part.cascade" upto a;\nlevel c;\n B -> W;\ninclude "part.cascade";\n'] * 3:
        assert told(analyse(text, main, reuse=reuse)) == told(analyse(text, main))


def test_a_rule_follows_a_change_in_what_its_definition_with_parameters_uses():
    text, reuse = "define N = NOUN;\ndefine Of(C) = N[Case=C];\nlevel l;\nOf(Gen) -> X;\n", Reuse()
    for version in (text, "\n" + text, text.replace("NOUN", "PRON"), text.replace("Case", "Form")):
        assert told(analyse(version, reuse=reuse)) == told(analyse(version))
