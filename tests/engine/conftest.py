import pytest

from chunkwright.native.runtime import WORTH_COMPILING, runtime


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    """Whether kernels run compiled must not depend on the tests that ran before."""
    monkeypatch.setattr(runtime, "work", 0)


@pytest.fixture
def compiled(monkeypatch):
    monkeypatch.setattr(runtime, "work", WORTH_COMPILING)
