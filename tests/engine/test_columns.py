from hypothesis import example, given, settings
from hypothesis import strategies as st

from chunkwright.engine.compile.columns import fold_all
from chunkwright.language.patterns import fold

AWKWARD = "aAßẞİıΣςσΆάΐᾳᾼᾴǰ\u0301\u0308\u0323\u0345\n ﬁ한\u1112\u1161"


@settings(derandomize=True, max_examples=300, database=None)
@given(st.lists(st.text(AWKWARD, max_size=4) | st.text(max_size=3), max_size=5), st.sampled_from(["", "i", "a", "ai"]))
@example([], "i")
@example(["ᾴ", "α\u0345\u0301"], "i")
def test_folding_many_texts_at_once_gives_what_folding_each_does(texts, flags):
    assert fold_all(texts, flags) == [fold(text, flags) for text in texts]
