import random

from hypothesis import example, given, settings
from hypothesis import strategies as st

from chunkwright.engine.compile.checks import text_check
from chunkwright.engine.compile.columns import TextColumn, TextTests, fold_all
from chunkwright.language.patterns import Like, fold
from chunkwright.language.regexes import fault_in, spellings

AWKWARD = "aAßẞİıΣςσΆάΐᾳᾼᾴǰ\u0301\u0308\u0323\u0345\n ﬁ한\u1112\u1161"


@settings(derandomize=True, max_examples=300, database=None)
@given(st.lists(st.text(AWKWARD, max_size=4) | st.text(max_size=3), max_size=5), st.sampled_from(["", "i", "a", "ai"]))
@example([], "i")
@example(["ᾴ", "α\u0345\u0301"], "i")
def test_folding_many_texts_at_once_gives_what_folding_each_does(texts, flags):
    assert fold_all(texts, flags) == [fold(text, flags) for text in texts]


def test_an_expression_that_is_a_list_has_spellings():
    assert spellings(r"ils?|l[ea]|(?:d(u|es)?)?\.") == {"il", "ils", "le", "la", ".", "d.", "du.", "des."}
    assert not any(map(spellings, ["a*", "[a-z]", "[^a]", r"\d", "(?i)a", "a??", r"\(?:", "a{2}", "(a|b)" * 20]))


def test_expressions_pass_the_same_texts_together_as_one_by_one():
    rng, letters = random.Random(0), "ssSßiIİıσςΣéeﬁf\u0301"
    pieces = [*letters, *"((()))||??.+", "[sß]", "[eé]", "(?:", r"\.", "[^s]"]
    texts = ["".join(rng.choices(letters + ".", k=rng.randrange(4))) for _ in range(600)] + ["s" * 60]
    sources = ["".join(rng.choices(pieces, k=rng.randint(1, 6))) for _ in range(1200)]
    tests = TextTests()
    for source in sources:
        if not fault_in(source) and not fault_in(fold(source, "a")):
            tests.numbers[Like("form", source, rng.choice(["", "i", "i", "a", "ai"]))]
    masks = [tests.masks.seen[~row] for row in TextColumn(tests, "form", texts).rows().tolist()]
    for number, test in enumerate(tests.numbers):
        passed = [text for text, mask in zip(texts, masks, strict=True) if mask >> number & 1]
        assert passed == list(filter(text_check(test), texts)), test
