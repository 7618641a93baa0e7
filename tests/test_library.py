import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import chunkwright

NEWS = "The DT\nferry NN\nleft VBD\nthe DT\nharbour NN\n\nGulls NNS\nfollowed VBD\n"
EXAMPLES = re.findall(
    r"```python\n(.*?)```", (Path(__file__).parent.parent / "docs/python.md").read_text("utf-8"), re.S
)


@pytest.fixture
def news(tmp_path):
    (tmp_path / "news.conll").write_text(NEWS)
    return tmp_path / "news.conll"


def output_of(example, folder):
    (folder / "example.py").write_text(example)
    done = subprocess.run([sys.executable, "example.py"], cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_first_example_of_the_manual(news):
    assert output_of(EXAMPLES[0], news.parent) == "3\nNP 0 2\nVP 2 3\nNP 3 5\nNP 0 1\nVP 1 2\n"


def test_the_dask_example_on_a_local_cluster(news):
    news.with_name("more.conll").write_text(NEWS + "\n" + NEWS)
    assert output_of(EXAMPLES[1], news.parent) == "9\n"


def test_a_pickled_grammar_needs_none_of_its_files(tmp_path, news):
    (tmp_path / "birds.txt").write_text("Gulls\nthe harbour\n")
    (tmp_path / "g.cascade").write_text('list Birds from "birds.txt"; level l; Birds -> B;')
    data = pickle.dumps(chunkwright.load_grammar(tmp_path / "g.cascade"))
    (tmp_path / "birds.txt").unlink()
    corpus = pickle.loads(pickle.dumps(chunkwright.read_corpus(news)))
    assert pickle.loads(data).parse(corpus).count("B") == 2


def test_an_analysis_can_come_back_from_another_process(news):
    analysis = chunkwright.load_grammar("english").parse(chunkwright.read_corpus(news))
    before, sentences, after = pickle.dumps(analysis), list(analysis), pickle.dumps(analysis)
    assert any(sentence.relations for sentence in sentences)
    for copy in map(pickle.loads, (before, after)):
        assert list(copy) == sentences
        assert copy.count("NP") == analysis.count("NP") > 0


def test_parsing_leaves_the_corpus_as_it_was_even_from_several_threads(news):
    grammar, corpus = chunkwright.load_grammar("english"), chunkwright.read_corpus(news)
    before = list(corpus)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda upto: list(grammar.parse(corpus, upto=upto)), ["chunks", None] * 8))
    assert results == results[:2] * 8
    assert list(corpus) == before


def test_bad_input_raises_one_kind_of_error(tmp_path):
    (tmp_path / "g.cascade").write_text("level l;\n( -> X;")
    with pytest.raises(chunkwright.ChunkwrightError, match=r"g\.cascade:2:\d+: "):
        chunkwright.load_grammar(tmp_path / "g.cascade")
    with pytest.raises(chunkwright.ChunkwrightError, match=r"absent\.conll"):
        chunkwright.read_corpus(tmp_path / "absent.conll")


def test_little_is_exported():
    assert dir(chunkwright) == ["ChunkwrightError", "load_grammar", "read_corpus"]


def test_a_gold_document_gives_its_sentences(tmp_path):
    (tmp_path / "d.gold").write_bytes(b"chunkwright gold 1\n\ndraft: dogs/NNS\nreviewed: [NP a/DT cat/NN NP]\n")
    corpus = chunkwright.read_corpus(tmp_path / "d.gold")
    assert [[token.form for token in sentence.tokens] for sentence in corpus] == [["dogs"], ["a", "cat"]]
