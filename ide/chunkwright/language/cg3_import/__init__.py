"""Translates Constraint Grammars for VISL CG-3 into cascades that do what version 1.3.9 does. CG-3 is not needed.

`parser` reads the `tree`. `tags`, `sets`, `contexts` and `rules` write its parts as `expressions` and `demands`, and
`layout` puts those together with the author's comments.
"""

from chunkwright.language.cg3_import.layout import translate

__all__ = ["translate"]
