"""What is printed reads back with the same meaning."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkwright.language import compile_text
from chunkwright.language.printing import quote_name, quote_tag, quote_text, show_action, show_context, show_pattern
from chunkwright.language.syntax import keywords

DECLARED = 'relation R(a, b); slot s = A as R before within 1 agreeing(F) else N; frames V = "*: s";'
RULES = [
    'x=("a"i | "b"i) <N.*>{2,} (A | B)[F!=G, form~/a/i]{y=C .*} -> NP[F=a|b], group y as Q[G=x.G] || ^ _ no(V)* $;',
    "agree(F: x=(A B)+ free(!C)) - ~(A B) -> extend x, unwrap x, keep unless A _ if agree(F: x, x);",
    'x=[!R.b] -> set x[lemma="{x.lemma} {{"], unset x[F], relabel x "B-NP", remove x[F=G], remove x A, delete x;',
    'x=all(A) -> insert S before x, relate R(x, x.x), unrelate R(x, x), emit T(a=x, b="{x}?"), fill V for x;',
    "x='a b' -> select x, select x[F=G], retag x 'a' as 'c', append x '\"d\" e' unless agree(F: x, x);",
]


@pytest.mark.parametrize("text", RULES)
def test_a_rule_prints_as_it_was_typed(text):
    cascade = compile_text(f"{DECLARED} level l; {text}")
    rule, relations = cascade.rules[0], cascade.presentation.relations
    actions = ", ".join(show_action(action, relations) for action in rule.actions)
    conditions = [show_context(condition, relations) for condition in (*rule.contexts, *rule.agreements)]
    assert " ".join([show_pattern(rule.pattern, relations), "->", actions, *conditions]) + ";" == text


def pattern(text):
    return compile_text(f"level l; {text} -> X;").rules[0].pattern


ITEMS = st.recursive(
    st.sampled_from(["A", "<B.*>", "<no>", '"a"', '"b"i', ".", "[F=G|H]", "[!F]", "[form~/x/]"]),
    lambda item: st.builds(
        str.format, st.sampled_from(["!({})", "no({})", "({} | {})", "({} & {})", "({})[F]", "({}){{{}}}"]), item, item
    ),
    max_leaves=5,
)
SHAPES = ["({} {})", "({} | {})", "({} & {})", "({} - {})", "(~{})", "({})*", "({}){{2,3}}", "restrict({}: {} _)"]
PATTERNS = st.recursive(ITEMS, lambda part: st.builds(str.format, st.sampled_from(SHAPES), part, part), max_leaves=5)


@given(PATTERNS)
def test_printing_settles_after_one_round(text):
    printed = show_pattern(pattern(show_pattern(pattern(text))))
    assert show_pattern(pattern(printed)) == printed


@given(st.text(st.sampled_from('aα$.<>\\"{(-#;_|'), min_size=1, max_size=4) | st.sampled_from(keywords.ACTIONS))
def test_any_name_can_be_quoted(name):
    rule = compile_text(f"level l; {quote_tag(name)} {quote_text(name)} -> {quote_name(name)};").rules[0]
    tag, word = (part.test for part in rule.pattern.parts)
    assert re.fullmatch(tag.name, name) if tag.regex else tag.name == name
    assert word.tests[1].texts == {name}
    assert rule.actions[0].label == name
