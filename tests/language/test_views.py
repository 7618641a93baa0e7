"""Printing, highlighting, and warnings about the input's vocabulary."""

import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pygments.token import Keyword, Name

from chunkwright.formats import read_string
from chunkwright.language import compile_text
from chunkwright.language.checks.vocabulary import unknown_names
from chunkwright.language.highlighting import CascadeLexer
from chunkwright.language.printing import quote_name, quote_tag, quote_text, show_action, show_context, show_pattern
from chunkwright.language.syntax import keywords
from chunkwright.model.corpus import Inventory

DECLARED = 'relation R(a, b); slot s = A as R before within 1 agreeing(F) else N; frames V = "*: s";'
RULES = [
    'x=("a"i | "b"i) <N.*>{2,} (A | B)[F!=G, form~/a/i]{y=C .*} -> NP[F=a|b], group y as Q[G=x.G] || ^ _ no(V)* $;',
    "agree(F: x=(A B)+ free(!C)) - ~(A B) -> extend x, unwrap x, keep unless A _ if agree(F: x, x);",
    'x=[!R.b] -> set x[lemma="{x.lemma} {{"], unset x[F], relabel x "B-NP", remove x[F=G], remove x A, delete x;',
    'x=all(A) -> insert S before x, relate R(x, x.x), unrelate R(x, x), emit T(a=x, b="{x}?"), fill V for x;',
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


def highlighted(text):
    return [(kind, piece) for kind, piece in CascadeLexer().get_tokens(text) if piece.strip()]


def test_every_action_and_option_is_a_keyword():
    text = f"{DECLARED} level l in order repeat inside A everywhere ignoring B; {' '.join(RULES)}"
    found = {piece for kind, piece in highlighted(text) if kind is Keyword}
    assert {*keywords.ACTIONS, *keywords.LEVEL_OPTIONS, *keywords.CONDITIONS, "within", "else", "as"} <= found


def test_a_keyword_used_as_a_name_is_not_one():
    found = highlighted("test: list no -> X;")
    assert (found[0], found[2], found[3]) == ((Name.Function, "test"), (Name.Tag, "list"), (Name.Tag, "no"))


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("DET NUON -> NP;", ["no tag NUON in this corpus: NOUN?"]),
        ("noun | noun -> NP;", ["no tag noun in this corpus: NOUN?"]),
        ("NΟUN -> NP;", ["no tag NΟUN in this corpus: NOUN?"]),
        ("DET -> CLAUSE; level m; CLUASE -> X;", ["no tag CLUASE in this corpus: CLAUSE?"]),
        ("DT -> NP;", ["no tag DT in this corpus: DET?"]),
        ("agree(Csae: DET) -> NP;", ["no feature Csae in this corpus: Case?"]),
        ("[Case=Ac] -> NP;", ["no value Ac of Case in this corpus: Acc?"]),
        ("[Case=Accusative] -> NP;", ["no value Accusative of Case in this corpus: Acc?"]),
        ("[Case=A] -> NP;", ["no value A of Case in this corpus: Acc?"]),
        ("NNS | ADV | ADP | VERB | X2 | [Case=Dat|Abl] | [Person=1] | [Gender=Fem] -> NP;", []),
        ("x=DET -> NOUNS[Cas=Ac], set x[Case=Acc2]; level m; NOUNS[Cas=Ac, Case=Acc2] -> X;", []),
    ],
)
def test_names_close_to_the_inputs(rules, expected):
    text = unicodedata.normalize("NFD", "a/DET b/NOUN[Case=Acc,Person=3] c/NN d/ADJ e/X1")
    warnings = unknown_names(compile_text(f"level l; {rules}"), Inventory().add(read_string(text)))
    assert [warning.message for warning in warnings] == expected


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("DT NN -> NP;", "[NP the dog NP]", "no word of this corpus has a tag"),
        ('"dog" -> NP; level m; NP -> S;', "[NP the dog NP]", None),
        ("DT NN -> NP;", "", None),
        ("A B C D E F G H -> NP;", "a/A a/P a/Q a/R a/S a/T a/U a/V", "this corpus has 1 of the 8 tags"),
        ("A B C D E F G H -> NP;", "a/A a/B a/Q a/R a/S a/T a/U a/V", None),
        ("A B C D E F G H -> NP;", "a/P a/Q", None),
    ],
)
def test_an_input_without_the_grammars_tags(rules, text, expected):
    warnings = unknown_names(compile_text(f"level l; {rules}"), Inventory().add(read_string(text, "brackets")))
    assert [warning.message[: len(expected or "")] for warning in warnings] == ([expected] if expected else [])
