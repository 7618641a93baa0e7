"""Compiled kernels and their cache."""

import subprocess
import sys

import numpy as np
import pytest

from chunkwright.engine import kernels
from chunkwright.native import compiling
from chunkwright.native.runtime import SMALL, WORTH_COMPILING, WORTH_LOADING, Runtime


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def run(work):
    """Compares two pairs of rows in a new runtime, and says whether it did so compiled."""
    runtime, changed = Runtime(), np.zeros(2, np.int32)
    old, new = np.array([0, 1, 2, 0, 3, 0], np.int32), np.array([0, 1, 2, 0, 4, 0], np.int32)
    old.flags.writeable = False
    runtime.expect(work)
    runtime.call(kernels.differ, SMALL, old, new, changed)
    assert changed.tolist() == [0, 1]
    return runtime.is_compiled(kernels.differ)


def test_a_middling_job_uses_the_cache_but_does_not_wait_for_the_compiler(cache):
    assert not run(WORTH_LOADING)
    assert run(WORTH_COMPILING)
    assert run(WORTH_LOADING)
    assert not run(WORTH_LOADING - 1)


@pytest.mark.parametrize("damage", [lambda code: b"", lambda code: code[:-100], lambda code: code[:99] + code[:99:-1]])
def test_a_damaged_cache_is_made_again(cache, damage):
    run(WORTH_COMPILING)
    (file,) = cache.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert not run(WORTH_LOADING)
    assert run(WORTH_COMPILING)
    assert run(WORTH_LOADING)


def test_kernels_are_compiled_where_no_cache_can_be_written(cache):
    cache.write_text("a file in the folder's place")
    assert run(WORTH_COMPILING)


def test_code_that_needs_numba_runs_but_is_not_kept(cache, monkeypatch):
    monkeypatch.setattr(compiling, "object_code", lambda function, machine: None)
    assert run(WORTH_COMPILING)
    assert not cache.exists()


def test_a_long_parse_imports_numba_only_the_first_time(tmp_path):
    (tmp_path / "g.cascade").write_text("level np; agree(F: DT JJ* NN) -> NP;")
    lines = [f"a/DT[F={n % 7}] {'b/JJ ' * (n % 5)}c/NN[F={n % 3}] d/VB\n" for n in range(105)]
    (tmp_path / "text.txt").write_text("".join(lines) * 700)
    command = [sys.executable, "-X", "importtime", "-m", "chunkwright", "parse", "g.cascade", "text.txt"]
    first, second = (subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True) for _ in "12")
    assert second.stdout == first.stdout
    assert second.stdout.count("[NP") == 15 * 700
    assert "llvmlite" in second.stderr
    assert "numba" not in second.stderr
