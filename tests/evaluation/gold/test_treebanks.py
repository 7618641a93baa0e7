"""Correcting a treebank: trees stay trees, and all that was not edited stays as it was."""

import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkwright.evaluation.gold.treebanks import ROOT, TreebankDocument, ancestors
from chunkwright.formats import read_corpus
from chunkwright.model.errors import InputError

TEXT = """\
# sent_id = 1
# text = Él va al mar
1\tÉl\tél\tPRON\t_\tNumber=Sing|Case=Nom\t2\tnsubj\t2:nsubj\t_
2\tva\tir\tVERB\t_\t_\t0\troot\t0:root\t_
2.1\tva\tir\tVERB\t_\t_\t_\t_\t2:conj\t_
3-4\tal\t_\t_\t_\t_\t_\t_\t_\t_
3\ta\ta\tADP\t_\t_\t5\tcase\t_\t_
4\tel\tel\tDET\t_\t_\t5\tdet\t_\t_
5\tmar\tmar\tNOUN\t_\t_\t2\tobj\t_\tSpaceAfter=No


# sent_id = 2
1\tSí\tsí\tINTJ\t_\t_\t_\t_\t_\t_
2\tseñor\tseñor\tNOUN\t_\t_\t0\troot\t_\t_"""
EDITED = TEXT.replace("2\tobj", "1\tnmod").replace("INTJ\t_\t_\t_\t_", "INTJ\t_\t_\t2\tdep")
WAYS = {
    "plain": str.encode,
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 4).encode(),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "a mark before a row": lambda text: text.split("\n", 2)[2].encode("utf-8-sig"),
}


def edited(path):
    document = TreebankDocument.of(read_corpus(path))
    document.attach(0, 4, 0, "nmod")
    document.attach(1, 0, 1)
    return document


def cells(document):
    return [own.cells.replace("\t", " ") for own in document.dependencies(0)]


@pytest.mark.parametrize("way", WAYS)
def test_saving_changes_only_the_edited_cells(tmp_path, way):
    (path := tmp_path / "t.conllu").write_bytes(WAYS[way](TEXT))
    document = edited(path)
    document.save()
    assert path.read_bytes() == WAYS[way](EDITED) and not document.modified
    assert [it.relations for it in document.gold()] == [it.relations for it in read_corpus(path)]
    assert (document.undo(), document.undo(), document.modified) == (1, 0, True)
    document.save()
    assert path.read_bytes() == WAYS[way](TEXT)


def test_a_compressed_treebank_is_saved_as_a_new_file(tmp_path):
    (path := tmp_path / "t.conllu.gz").write_bytes(packed := gzip.compress(TEXT.encode()))
    document = edited(path)
    with pytest.raises(InputError, match=r"must end in \.conllu"):
        document.save(path, force=True)
    document.save(tmp_path / "t.conllu")
    assert path.read_bytes() == packed and (tmp_path / "t.conllu").read_text("utf-8").split() == EDITED.split()


def test_a_change_on_disk_is_not_overwritten(tmp_path):
    (path := tmp_path / "t.conllu").write_bytes(TEXT.encode())
    document = edited(path)
    path.write_bytes(b"# theirs\n" + TEXT.encode())
    with pytest.raises(InputError, match="changed on disk"):
        document.save()
    assert path.read_bytes().startswith(b"# theirs") and document.modified


def test_a_descendant_that_becomes_the_head_takes_the_words_place():
    document = TreebankDocument(TEXT, "t")
    assert document.attach(0, 1, 4, "cop") == [4]
    assert cells(document) == ["2 nsubj", "5 cop", "5 case", "5 det", "0 root"]
    assert document.attach(0, 0, None, "root") == [4]
    assert cells(document) == ["0 root", "5 cop", "5 case", "5 det", "1 dep"]


@pytest.mark.parametrize(
    ("word", "head", "label", "cause"),
    [
        (0, 0, "", "its own head"),
        (0, 5, "", "only 5 words"),
        (0, None, "a\tb", "one word"),
        (0, 2, "root", "go together"),
        (1, None, "obj", "go together"),
        (0, None, "υποκείμενο", "latin-1"),
    ],
)
def test_an_edit_that_would_spoil_the_file_is_refused(word, head, label, cause):
    document = TreebankDocument(TEXT, "t", "latin-1")
    with pytest.raises(InputError, match=cause):
        document.attach(0, word, head, label)
    assert document.text() == TEXT and not document.can_undo


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(ROOT, 4)).filter(lambda it: it[0] != it[1])))
def test_a_tree_stays_a_tree(edits):
    document = TreebankDocument(TEXT, "t")
    for word, head in edits:
        document.attach(0, word, head)
        tree = document.dependencies(0)
        (root,) = [at for at, own in enumerate(tree) if own.head == ROOT]
        assert tree[word].head == head and [at for at, own in enumerate(tree) if own.label == "root"] == [root]
        assert all(at == root or root in ancestors(tree, at) for at in range(5))
