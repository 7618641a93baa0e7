"""Each record names code that exists, and a run imports only the formats that it needs."""

import subprocess
import sys

import pytest

from chunkwright.formats import FORMATS, READABLE, WRITABLE, read_string, writer
from chunkwright.formats.registry import reader_of, suffix_of
from chunkwright.model.errors import InputError


@pytest.mark.parametrize("name", FORMATS)
def test_a_record_is_whole(name):
    assert name in READABLE or name in WRITABLE
    assert name not in READABLE or callable(reader_of(name))
    assert name not in WRITABLE or (callable(writer(name).sentence) and suffix_of(name).startswith("."))


def test_a_format_that_is_only_written_is_not_read():
    with pytest.raises(InputError, match="cannot read the format 'html': choose from brackets, "):
        read_string("a", "html")


def test_reading_tagged_text_imports_no_other_family_of_readers():
    code = "import sys; from chunkwright import formats; formats.read_string('a/DT', None); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "chunkwright.formats.inline.tagged" in loaded
    assert not {f"chunkwright.formats.{name}" for name in ("streams", "structured", "reports")} & set(loaded)
