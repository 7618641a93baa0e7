"""Written CoNLL-U, against the validator of Universal Dependencies."""

import io
import random

import pytest
from udtools import Validator

from chunkwright.formats import READABLE, read_string
from chunkwright.formats.tabular.conllu_complete import whole_tree
from tests.formats.helpers import written
from tests.formats.samples import SAMPLES

TANGLED = """
relation A(dependent, head) = nmod; relation B(dependent, head) = SUBJ; relation R(dependent) = root;
level one; a=ANY b=ANY -> relate A(a, b), relate B(b, a);
level two; a=ANY -> relate R(a);
""".replace("ANY", ".")


def complaints(text, tmp_path):
    path, said = tmp_path / "checked.conllu", io.StringIO()
    path.write_text(text, encoding="utf-8")
    state = Validator(lang="ud", level=2, output=said).validate_files([str(path)])
    return "" if state.passed() else said.getvalue()


@pytest.mark.parametrize("format", READABLE)
@pytest.mark.parametrize("command", ["convert", "parse english", "parse g.cascade"])
def test_complete_output_is_valid(format, command, cli, tmp_path):
    files = {"in": SAMPLES[format], "g.cascade": TANGLED}
    status, out, errors = cli(f"{command} in --from {format} --to conllu --complete", files)
    assert status == 0, errors
    assert complaints(out, tmp_path) == ""
    assert len(read_string(out, "conllu").word_ids) == len(read_string(SAMPLES[format], format).word_ids)


def test_only_complete_output_of_a_partial_parse_is_valid(cli, tmp_path):
    files = {"in": "Vamos al mercado, cafe\u0301 (del\u00a0sur).", "g.cascade": 'level l; "el" "mercado" -> NP;'}
    assert "HEAD" in complaints(cli("parse g.cascade in --language es --to conllu", files)[1], tmp_path)
    out = cli("parse g.cascade in --language es --to conllu --complete")[1]
    assert complaints(out, tmp_path) == ""
    assert "\n2-3\tal\t" in out and "\n3\tel\t_\tX\t_\t_\t4\tdep\t" in out
    assert cli("parse g.cascade in --complete")[0] == 2


def test_any_arcs_become_one_tree():
    chance, sentence = random.Random(1), read_string("[NP a [NP b c NP] NP] d [VP e f VP]", "brackets")[0]
    for _ in range(500):
        arcs = {at: (chance.randrange(-1, 6), "obj") for at in chance.sample(range(6), chance.randrange(7))}
        tree = whole_tree(sentence, arcs)
        assert [head for head, _ in tree.values()].count(-1) == 1
        for at in range(6):
            path = [at]
            while path[-1] >= 0 and len(path) < 8:
                path.append(tree[path[-1]][0])
            assert path[-1] == -1
            assert tree[at][1] in ("dep", "root") or tree[at] == arcs[at]


def test_features_are_sorted_and_a_sentence_has_its_name_and_text():
    out = written(read_string("Haus/NOUN[NumType=Card,Number=Sing,Case=Nom|Acc]"), "conllu")
    assert (
        out
        == "# sent_id = 1\n# text = Haus\n1\tHaus\t_\tNOUN\t_\tCase=Acc,Nom|Number=Sing|NumType=Card\t_\t_\t_\t_\n\n"
    )


def test_a_parse_leaves_no_enhanced_graph_and_writes_a_taggers_tags(cli):
    rows = "1\towls\t_\t_\t_\t_\t0\troot\t0:root\tA=b\n1.1\tx\t_\t_\t_\t_\t_\t_\t1:dep\t_\n\n"
    files = {"in.conllu": rows, "g.cascade": "level l; NOUN -> NP;", "words.tsv": "owls\tNOUN\towl\n"}
    out = cli("parse g.cascade in.conllu --to conllu --tagger words.tsv", files)[1]
    assert out == "1\towls\towl\tNOUN\t_\t_\t_\t_\t_\tA=b\n1.1\tx\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
