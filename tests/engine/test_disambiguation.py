"""What the rule language offers for disambiguation, beside what the reference and the manual's examples show."""

from typing import get_args

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine, why_not
from chunkwright.engine.run.actions import ACTIONS
from chunkwright.language import rules
from chunkwright.language.patterns import parts_of, walk
from chunkwright.language.printing import show_action, show_context, show_pattern
from chunkwright.language.syntax import keywords
from chunkwright.model.errors import GrammarError
from tests.engine.helpers import analyse, brackets


def leaves(pattern):
    return {node for node in walk(pattern) if not parts_of(node)}


def tags(grammar, text):
    words = analyse(grammar, text)[0].tokens
    return ["|".join(" ".join([it.lemma, it.tag, *dict(it.feats)]).strip() for it in word.readings) for word in words]


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        ("level l; A -> select; B -> retag unless _ A; C -> append[F=x];", "a/A b/B c/C", "[select a select]"),
        ("level l; any (part | first) -> X;", "a/any b/first", "[X a b X]"),
        ("level l ignoring section; A B -> X;", "a/A s/section b/B", "[X a s b X]"),
        ("level l; C -> X unless agree(F: a b) _;", "a/a b/b c/C c/C", "a b c [X c X]"),
        ("level l; x=. -> remove x unless; level m; all(A) -> X;", "a/A|unless", "[X a X]"),
    ],
)
def test_a_name_that_is_also_a_keyword_stays_a_name(grammar, text, expected):
    assert brackets(grammar, text).startswith(expected)


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        ("retag x 'a c' as 'd e'", "n b d e|v"),
        ("retag x 'n' as '\"new\" np'", "new np a b c|v"),
        ("retag x 'z' as 'y'", "n a b c|v"),
        ("retag x as 'np'", "np|v"),
        ("retag x with '@A z @B'", "n a b c z @A|n a b c z @B|v"),
        ("append x '\"w\" adj'", "n a b c|v|w adj"),
        ("retag x 'a' as 'z', select x 'z'", "n z b c"),
        ("retag x '[ac]'r as 'd'", "n b d|v"),
        ("retag x '\"y\" n' as '\"z\" np'", 'np "z" a b c|v'),
        ("retag x 'a' as '$2$1' from [form~/(w)(x?)/]", "n w b c|v"),
        ("retag x 'a' as '$1' from [form~/(x)/]", "n a b c|v"),
        ("retag x 'a' as 'z' in part 1", "n a b c|v"),
        ("append x with 'z'", "n a b c|v|n a b c z"),
        ("append x 'b' as 'z'", "n a b c|v|n a z c"),
    ],
)
def test_retagging(action, expected, both_ways):
    (found,) = tags(f"level l; x='n' -> {action};", "w/n[a,b,c]|v")
    assert sorted(found.split("|")) == sorted(expected.split("|"))


def test_a_word_that_has_no_head_yet():
    grammar = """relation A(dependent, head); relation B(head, dependent);
        level a; x=X y=Y -> relate A(x, y); y=Y z=Z -> relate B(y, z);
        level b; [!*.dependent] -> LOOSE;"""
    assert brackets(grammar, "x/X y/Y y/Y z/Z") == "x [LOOSE y LOOSE] [LOOSE y LOOSE] z"


@pytest.mark.parametrize(
    ("grammar", "text", "words", "message"),
    [
        ("level l shortest; r: A+ -> X;", "a/A a/A", (0, 2), "had a shorter match"),
        ("level l backwards; r: A A -> X;", "a/A a/A a/A", (0, 2), "started further right"),
        ("level l; r: x=A -> select x;", "a/A", (0, 1), "only one reading left"),
        ("level l; r: x=A -> select x;", "a/A[F=1|2]", (0, 1), "all its readings fit"),
        ("level l section; r: x=A -> select x || no(A) _;", "b/B a/A|B a/A|B", (2, 3), "needs `no(A)` before it"),
        ("level l; r: A & (_ B) -> X;", "a/A c/C", (0, 1), "(_ B)"),
        ("level l; r: 'n sg' -> X;", "a/n[pl]", (0, 1), "'n sg'"),
        ("level l; r: a=A b=B -> X unless agree(F: a, b);", "a/A b/B", (0, 2), "`unless agree(F: a, b)`"),
        ('level k; p=P N -> PP; level l; r: PP[p.lemma="of"] -> X;', "on/P n/N", (0, 2), 'p.lemma="of"'),
    ],
)
def test_why_not(grammar, text, words, message):
    engine = Engine(language.compile_text(grammar))
    assert message in why_not(engine, formats.read_string(text), 0, "r", *words).message


@pytest.mark.parametrize(
    "rule",
    [
        "x=('a b' & 'c'i & '@.*'r - part(-1: 'd' & [lemma=\"e\"])) -> select x, remove x 'it\\'s'",
        "x=(A & (B _ C*) & first(A: [F=1])) -> retag x 'a' as '\"b c\" d', retag x as 'e', append x '\"f\"'",
        "x=A -> retag x 'a|b'ri as '$1' in part -1 from [form~/(.)/i, lemma~/(.)/], append x with 'c'",
        "x=P[a.b.F=1|2, !c.lemma~/x/] y=. -> keep agreeing if agree(F: x, y) unless agree(G: x, y)",
    ],
)
def test_what_is_printed_reads_back(rule):
    (read,) = language.compile_text(f"level l; {rule};").rules
    parts = [show_pattern(read.pattern), "->", ", ".join(map(show_action, read.actions))]
    printed = " ".join([*parts, *map(show_context, read.agreements)])
    (again,) = language.compile_text(f"level l; {printed};").rules
    assert (again.actions, again.agreements) == (read.actions, read.agreements)
    assert leaves(again.pattern) == leaves(read.pattern)


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ("level l; X{A & (_ B)} -> Y;", "1:11: a context cannot be a test in `{ }`"),
        ("level l; x=A -> select x (B _);", "a context cannot be a test after `select`"),
        ("level l; (x=B _) -> Y;", "the capture `x` may not stand in a context that is a test"),
        ("level l; x=A -> keep agreeing;", "needs an `if agree"),
        ("level l section repeat; A -> X;", "a section takes no other options"),
        ("level l; [*.head] -> X;", "no relation declared before this point has the role `head`"),
        ("level l; part(1: [F=x]) -> X;", "a sub-reading has only a lemma and tags"),
        ("level l; x=A -> append x 'n';", "starts with its lemma"),
        ("level l; x=A -> retag x with '$2' from [form~/(a)/];", "there is no group for `$2`"),
        ("level l; x=A -> retag x with '$1' from A;", "`from` takes expressions with groups"),
        ("level l; x=A -> retag x 'a'i as 'b';", "no flags but `r` or `ri`"),
        ("level l; x=A -> retag x 'a' as 'b' in part *;", "expected a number"),
        ("stream between /(/; level l; A -> X;", "1:16: this is not a regular expression"),
        ('stream between "-"; level l; A -> X;', "expected a regular expression"),
        ("level l; '('r -> X;", "not a regular expression"),
        ("level l; '((a{99}){99}){99}'r -> X;", "with its repeats written out"),
    ],
)
def test_mistakes_are_placed(grammar, message):
    with pytest.raises(GrammarError) as caught:
        language.compile_text(grammar)
    assert message in str(caught.value)


def test_every_kind_of_action_has_its_kernels_and_a_plain_one_its_keyword():
    plain = rules.PlainAction.__subclasses__()
    assert set(ACTIONS) == {*get_args(rules.Action), *plain} - {rules.PlainAction}
    assert {kind.__name__.lower() for kind in plain} == set(keywords.PLAIN_ACTIONS)
