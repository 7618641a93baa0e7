"""What brackets show, and what they escape."""

from chunkwright.formats import read_string, show
from chunkwright.model.sentences import Presentation


def test_show_adds_values_and_heads():
    sentence = read_string("[NP[Case=Nom|Acc,Func=Subj] το/D παιδί/N NP]", "brackets")[0]
    presentation = Presentation(("Case", "Number", "Func"), True)
    assert show(sentence, "brackets", presentation) == "[NP:Acc|Nom:Subj το *παιδί NP]"


def test_brackets_escape_only_what_would_be_misread():
    assert show(read_string(r"[/X [sic]/X 1/2/X \input/X [a/X a]/X a\ b/X")[0]) == r"[ [sic] 1/2 \input \[a a\] a\ b"
