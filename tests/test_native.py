"""Machine code, its cache, and when it is waited for."""

import ctypes
import importlib
import subprocess
import sys

import numpy as np
import pytest

from chunkwright.engine.run.cascade import KERNELS
from chunkwright.native import Halt
from chunkwright.native.entry import WORTH_COMPILING, WORTH_LOADING, EntryPoint

SOURCE = """
from chunkwright.native import Halt, inline, kernel

@inline
def checked(m: memoryview, at: int) -> int:
    if m[at] < 0:
        raise Halt
    return m[at]

@kernel
def total(m: memoryview, count: int) -> int:
    found = 0
    for at in range(count):
        found += checked(m, at)
    return found
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("NUMBA_BOUNDSCHECK", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def total(tmp_path, monkeypatch):
    (tmp_path / "summing.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("summing").total
    del sys.modules["summing"]


def works(code):
    with pytest.raises(Halt):
        code(np.array([1, -2], np.int64), 2)
    return code(np.array([1, 2, 4], np.int64), 3) == 7


def test_a_job_uses_the_cache_if_that_pays_and_never_waits_for_the_compiler(cache, total, monkeypatch):
    monkeypatch.setattr(EntryPoint, "work", WORTH_LOADING)
    assert EntryPoint(total).ready() is None
    assert not cache.exists()
    monkeypatch.setattr(EntryPoint, "work", WORTH_COMPILING)
    assert (entry := EntryPoint(total)).ready() is None
    monkeypatch.setattr(EntryPoint, "listeners", [(told := []).append])
    assert works(entry.awaited())
    assert len(told) == 1
    monkeypatch.setattr(EntryPoint, "work", WORTH_LOADING)
    assert works(EntryPoint(total).ready())
    monkeypatch.setattr(EntryPoint, "work", 0)
    assert EntryPoint(total).ready() is None


def test_a_damaged_cache_is_never_loaded_and_is_made_again(cache, total, monkeypatch):
    EntryPoint(total).awaited()
    monkeypatch.setattr(EntryPoint, "work", WORTH_LOADING)
    (file,) = cache.glob("*.code")
    code = file.read_bytes()
    for damaged in (b"", code[:-100], code[:99] + code[:99:-1]):
        file.write_bytes(damaged)
        assert EntryPoint(total).ready() is None
    assert works(EntryPoint(total).awaited())
    assert works(EntryPoint(total).ready())


def test_kernels_are_compiled_where_no_cache_can_be_written(cache, total):
    cache.write_text("a file in the folder's place")
    assert works(EntryPoint(total).awaited())


def test_kernels_are_compiled_where_no_process_can_be_started(cache, total, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(cache / "missing"))
    assert works(EntryPoint(total).awaited())


def test_what_cannot_be_compiled_runs_as_plain_python(cache, total, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(cache / "missing"))
    monkeypatch.setitem(sys.modules, "numba", None)
    with pytest.warns(UserWarning, match="runs slowly"):
        assert works(EntryPoint(total).awaited())


def test_bounds_are_checked_when_numba_is_asked_to(cache, total, monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    code = EntryPoint(total).awaited()
    assert works(code)
    with pytest.raises(IndexError):
        code(np.array([1, 2], np.int64), 3)


def test_machine_code_is_called_in_the_way_that_releases_the_interpreters_lock(cache, total):
    assert not type(EntryPoint(total).awaited()._function)._flags_ & ctypes._FUNCFLAG_PYTHONAPI


def run_parse(tmp_path, copies):
    (tmp_path / "g.cascade").write_text("level np; agree(F: DT JJ* NN) -> NP;")
    lines = [f"a/DT[F={n % 7}] {'b/JJ ' * (n % 5)}c/NN[F={n % 3}] d/VB\n" for n in range(105)]
    (tmp_path / "text.txt").write_text("".join(lines) * copies if copies else lines[0])
    command = [sys.executable, "-X", "importtime", "-m", "chunkwright", "parse", "g.cascade", "text.txt"]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)


def test_the_first_sentence_needs_no_machine_code(cache, tmp_path):
    result = run_parse(tmp_path, 0)
    assert result.stdout.count("[NP") == 1
    assert "llvmlite" not in result.stderr
    assert not cache.exists()


def test_a_long_parse_loads_machine_code_without_numba(tmp_path):
    KERNELS.awaited()
    result = run_parse(tmp_path, 700)
    assert result.stdout.count("[NP") == 15 * 700
    assert "llvmlite" in result.stderr
    assert "numba" not in result.stderr


def test_learning_needs_no_cache(cache, tmp_path):
    cache.write_text("a file in the folder's place")
    (tmp_path / "gold.conll").write_text("the DT B-NP\ncat NN I-NP\nsat VBD O\n\n" * 20)
    command = [sys.executable, "-m", "chunkwright", "learn", "gold.conll", "-o", "learned.cascade"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert "NP" in (tmp_path / "learned.cascade").read_text()
