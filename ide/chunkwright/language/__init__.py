"""The rule language: text, to syntax tree, to checked grammar."""

from chunkwright.language.files import locate
from chunkwright.language.loading import Checked, analyse, analyse_file, compile_text, load
from chunkwright.language.lowering.symbols import Symbol
from chunkwright.language.rules import Cascade

__all__ = ["Cascade", "Checked", "Symbol", "analyse", "analyse_file", "compile_text", "load", "locate"]
