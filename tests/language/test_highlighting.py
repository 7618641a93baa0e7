from pygments.token import Keyword, Name

from chunkwright.language.highlighting import CascadeLexer
from chunkwright.language.syntax import keywords
from tests.language.test_printing import DECLARED, RULES


def highlighted(text):
    return [(kind, piece) for kind, piece in CascadeLexer().get_tokens(text) if piece.strip()]


def test_every_action_and_option_is_a_keyword():
    text = f"{DECLARED} level l in order repeat inside A everywhere ignoring B; {' '.join(RULES)}"
    text += " level m shortest backwards stepwise; level n section;"
    found = {piece for kind, piece in highlighted(text) if kind is Keyword}
    assert {*keywords.ACTIONS, *keywords.LEVEL_OPTIONS, *keywords.CONDITIONS, "within", "else", "as"} <= found


def test_a_keyword_used_as_a_name_is_not_one():
    found = highlighted("test: list no -> X;")
    assert (found[0], found[2], found[3]) == ((Name.Function, "test"), (Name.Tag, "list"), (Name.Tag, "no"))


def test_parameters_and_the_values_of_tags_are_told_from_tags():
    found = highlighted("feature F = sp=Sing|Plur; define G(C, X) = X[F=C] Y; level l; G(Sing, X) -> Z;")
    names = [(piece, kind) for kind, piece in found if piece in ("sp", "Plur", "G", "C", "X")]
    assert names == [
        *[("sp", Name.Constant), ("Plur", Name.Constant), ("G", Name.Entity)],
        *[(name, Name.Variable) for name in "CXXC"],
        *[("G", Name.Entity), ("X", Name.Tag)],
    ]
