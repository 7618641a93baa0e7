"""The heads and phrases that formats bring as gold."""

import pytest

from chunkwright.formats import ReadOptions, read_string
from chunkwright.model.input_warnings import InputWarning
from chunkwright.model.sentences import Relation
from tests.formats.helpers import lines, written
from tests.formats.samples import SAMPLES, spans

TEI = (
    '<TEI><s xml:id="s"><w xml:id="a">owls</w><w xml:id="b">hoot</w><linkGrp targFunc="head argument">'
    '<link ana="ud-syn:nsubj" target="#b #a"/><link ana="ud-syn:root" target="#s #b"/></linkGrp></s></TEI>'
)
WEBANNO = (
    "#FORMAT=WebAnno TSV 3.3\n#T_SP=a.POS|PosValue\n#T_RL=a.Dependency|DependencyType|flavor|BT_a.POS\n\n"
    "1-1\t0-4\towls\tN\tnsubj\tbasic\t1-2\n1-2\t5-9\thoot\tV\troot\tbasic\t1-2\n"
)


@pytest.mark.parametrize(
    "text",
    [
        "owls\tNNS\t2\tnsubj\nhoot\tVBP\t0\troot\n",
        "id,word,pos,head,dep\n0,owls,N,1,nsubj\n1,hoot,V,1,ROOT\n",
        "<s>\nowls\tNNS\towl\t2\tnsubj\nhoot\tVBP\thoot\t0\troot\n</s>\n",
        SAMPLES["conllu-plus"],
        SAMPLES["conll2009"].replace("SBJ", "nsubj"),
        TEI,
        WEBANNO,
    ],
)
def test_heads_are_gold(text):
    corpus = read_string(text, None)
    assert (corpus.gold_kind, corpus[0].relations) == ("dependencies", (Relation("nsubj", (0, 1)),))


def test_a_head_outside_the_sentence_is_left_out_with_a_warning():
    with pytest.warns(InputWarning, match="in:1:1: .*head '7'"):
        assert read_string("a\tN\t7\tdep\nb\tV\t0\troot\n", None, "in")[0].relations == ()


def test_a_phrase_with_a_gap_is_left_out_with_a_warning():
    rows = "Das a -- OA 500\nhat b -- HD 501\ner c -- SB 501\ngesehen d -- HD 500\n#500 VP -- OC 501\n#501 S -- -- 0\n"
    with pytest.warns(InputWarning, match="gap"):
        assert spans(read_string(f"#BOS 1\n{rows}#EOS 1\n", None)[0].phrases) == [("S", 0, 4)]


def test_the_columns_of_a_vertical_file_can_be_named():
    corpus = read_string("<s>\nthe\tB-NP\tD\nowl\tI-NP\tN\n</s>\n", None, options=ReadOptions(columns="form,chunk,tag"))
    assert (corpus.gold_kind, lines(corpus)) == ("chunks", ["[NP the/D owl/N NP]"])


def test_further_columns_of_conllu_plus_go_into_misc():
    assert "1\tTés\t_\tNOUN\t_\t_\t2\tnsubj\t_\tMY:NOTE=x\n" in written(
        read_string(SAMPLES["conllu-plus"], None), "conllu"
    )
