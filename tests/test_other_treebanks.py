"""The paper grammars find the same relations in a text that marks less than the treebanks they were written for."""

import pytest

import chunkwright
from chunkwright.formats import read_string

SENTENCES = {
    "german": "seine/PRON Tante/NOUN[Case=Nom] hat/AUX[Mood=Ind] Brot/NOUN[Case=Acc] gekauft/VERB[Tense=Past]",
    "spanish": "su/PRON tía/NOUN ha/AUX comprado/VERB pan/NOUN",
    "french": "sa/PRON tante/NOUN a/AUX acheté/VERB du/DET pain/NOUN",
    "swedish": "hennes/PRON faster/NOUN har/AUX köpt/VERB bröd/NOUN",
    "greek": "η/DET[Case=Nom] θεία/NOUN[Case=Nom] έχει/AUX αγοράσει/VERB ψωμί/NOUN[Case=Acc]",
}


@pytest.mark.parametrize("name", SENTENCES)
def test_subject_and_object_without_verb_forms_or_lemmas(name):
    (sentence,) = chunkwright.load_grammar(name).parse(read_string(SENTENCES[name]))
    verb, thing = (4, 3) if name == "german" else (3, len(sentence.tokens) - 1)
    found = {(it.type, *it.args) for it in sentence.relations}
    assert found & {("SUBJ", 1, verb), ("SUJ_V", 1, 2)}
    assert found & {("OBJ", thing, verb), ("DOBJ", verb, thing), ("COD_V", thing, verb)}
    assert any((it.start, it.end) == (0, 2) and it.label in ("NP", "GN") for it in sentence.phrases)
