"""Grammars at the limits load, compare and pickle within Python's default recursion limit, with room to spare."""

import gc
import pickle
import sys

import pytest

from chunkwright.language import analyse, compile_text, limits, load
from chunkwright.language.highlighting import CascadeLexer

WRAPPERS = ["({} B)?", "({} B | C D)", "~{}", "!{}", "all({})", "NP{{{}}}", "agree(F: {})", "x={}", "contains({})"]
WRAPPERS += ["({} & B*)", "restrict(A: {} _ B)", "free({})[F=1]", "(!{} | B)", "no(!{} & B)"]


@pytest.fixture(autouse=True)
def most_of_the_default_limit():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(700)
    yield
    sys.setrecursionlimit(before)


def in_one_statement(wrapper, times):
    pattern = "A"
    for _ in range(times):
        pattern = wrapper.format(pattern)
    return f"level a; e=({pattern}) -> extend e;"


def by_definitions(wrapper, times):
    definitions = "".join(f"define D{at + 1} = {wrapper.format(f'D{at}')};\n" for at in range(times))
    return f"define D0 = A;\n{definitions}level a; e=D{times} -> extend e;"


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("grammar", [in_one_statement, by_definitions])
def test_only_a_stated_limit_refuses_a_deep_pattern(grammar, wrapper):
    fits, too_deep = 1, limits.EXPANDED_NESTING
    while too_deep - fits > 1:
        middle = (fits + too_deep) // 2
        fits, too_deep = (fits, middle) if analyse(grammar(wrapper, middle)).errors else (middle, too_deep)
    refusal = analyse(grammar(wrapper, too_deep)).errors
    cascade = compile_text(text := grammar(wrapper, fits))
    assert pickle.loads(pickle.dumps(cascade)) == cascade == compile_text(text)
    assert cascade != compile_text(text.replace("A", "Z"))
    assert "".join(piece for _, piece in CascadeLexer(ensurenl=False).get_tokens(text)) == text
    sys.setrecursionlimit(10_000)
    assert refusal and analyse(grammar(wrapper, too_deep)).errors == refusal


def test_the_deepest_brackets_load_from_the_deepest_include(tmp_path):
    for depth in range(limits.INCLUDE_DEPTH):
        (tmp_path / f"{depth}.cascade").write_text(f'include "{depth + 1}.cascade";')
    (tmp_path / f"{limits.INCLUDE_DEPTH}.cascade").write_text(in_one_statement("({} | B C)", limits.NESTING - 1))
    assert [rule.name for rule in load(tmp_path / "0.cascade").rules] == ["a.1"]


def test_loading_leaves_the_collector_alone(monkeypatch):
    calls = []
    for name in ("disable", "freeze", "set_threshold"):
        monkeypatch.setattr(gc, name, lambda *_, name=name: calls.append(name))
    assert load("english").rules and not calls
