"""One sentence a line, as Xerox tools write it: `form+TAG` and `form^lemma+TAG`."""

import re
from collections.abc import Iterator

from chunkwright.formats.core.notation import unescape
from chunkwright.formats.core.source import Broken, TextSource, quoted
from chunkwright.formats.inline import tagged
from chunkwright.model.corpus import Corpus
from chunkwright.model.words import Reading, Word

_LONGEST = 2000


def read(source: TextSource) -> Iterator[Corpus]:
    return tagged.read(source, parse_word)


def parse_word(token: str) -> Word:
    """Tags after the first, as in `casa+Noun+Fem+Sg`, are bare features. `C+++PROP` and `2+2+NUM` keep their signs."""
    # A sign belongs to the form unless a letter follows it, or it is the last.
    starts = [found.start() for found in re.finditer(r"(?<=[^\\])\+(?=[^\W\d][^+^]*(?:\+[^+^]+)*+$)", token[:_LONGEST])]
    at = starts[0] if starts and len(token) <= _LONGEST else token.rfind("+", 0, -1)
    if at < 1:
        raise Broken(f"the word {quoted(token)} has no tag: write form+TAG or form^lemma+TAG")
    tag, *rest = token[at + 1 :].split("+") if starts else [token[at + 1 :]]
    caret = re.search(r"(?<=[^\\])\^", token[:at])
    form, lemma = (token[: caret.start()], token[caret.end() : at]) if caret else (token[:at], "")
    feats = tuple((unescape(name), "") for name in dict.fromkeys(rest))
    return Word(unescape(form), (Reading(unescape(tag), unescape(lemma), feats),))
