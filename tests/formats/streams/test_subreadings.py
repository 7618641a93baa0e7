"""Compounds and multiwords in the streams of analysers."""

from chunkwright.formats import read_string
from tests.formats.helpers import written


def test_compound_and_multiword_readings_come_back():
    stream = "^del/de<pr>+el<det><m>$ ^gave up/give<vblex><past># up$ ^Zorp/*Zorp$\n"
    through_cg3 = read_string(written(read_string(stream, "apertium"), "cg3"), "cg3")
    assert written(through_cg3, "apertium") == stream
