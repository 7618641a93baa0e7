import pytest

from chunkwright.engine.run.cascade import KERNELS
from chunkwright.native.code import Loaded
from tests.engine.helpers import interpret


@pytest.fixture
def interpreted(monkeypatch):
    interpret(monkeypatch)


@pytest.fixture
def compiled():
    assert isinstance(KERNELS.awaited(), Loaded)


@pytest.fixture(params=["interpreted", "compiled"])
def both_ways(request):
    request.getfixturevalue(request.param)
