"""CoNLL-U, read and written."""

from chunkwright.formats.tabular.conllu import arcs_of
from chunkwright.model.sentences import Presentation, Relation, RelationType


def test_an_arc_is_the_first_labelled_relation_of_its_dependent():
    declared = {
        "NEAR": RelationType(("a", "b")),
        "OBJ": RelationType(("head", "dependent"), "obj"),
        "MOD": RelationType(("head", "prep", "noun"), "case"),
        "SUBJ": RelationType(("noun", "verb"), "nsubj"),
        "MAIN": RelationType(("verb",), "root"),
    }
    made = [("NEAR", (2, 0)), ("OBJ", (1, 2)), ("SUBJ", (2, 1)), ("SUBJ", (0, 1)), ("MOD", (4, 3, 5)), ("MAIN", (1,))]
    arcs = arcs_of([Relation(kind, args, "rule") for kind, args in made], Presentation(relations=declared))
    assert arcs == {2: (1, "obj"), 0: (1, "nsubj"), 3: (4, "case"), 1: (-1, "root")}
