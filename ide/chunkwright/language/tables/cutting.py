"""The ways in which a tokeniser may cut a list's entry, so that `Odo's Bakery` matches `Odo 's Bakery`.

A grammar does not know which tokeniser its text went through, or for which language. So an entry stands for each likely
cut: of punctuation, of clitics and elisions, and of the contractions in the shipped tokeniser's lists.
"""

import re
from functools import cache, lru_cache
from itertools import islice, product

from chunkwright.language.patterns import fold
from chunkwright.model.shipped import shipped

Words = tuple[str, ...]
MOST_CUTS = 64
_MARK = re.compile(r"""(\.{2,}|[!?]{2,}|(?<!\d)[,:/]|[,:/](?!\d)|[;!?¿¡()\[\]"«»“”„‘%$€£+®™–—])""")
_CLITIC = re.compile(r"(.+?)(n['’]t|['’](?:s|re|ve|ll|d|m)?)", re.IGNORECASE)
_ELISION = re.compile(r"([^\W\d]{1,6}['’])(\w{2}.*|[^\Wsdmt])")


def cuts(entry: str, flags: str) -> set[Words]:
    """The entry, which is folded, as it is written and in up to `MOST_CUTS` other ways."""
    words = tuple(entry.split(" "))
    if entry.replace(" ", "").isalnum() and (len(words) == 1 or _contractions(flags).keys().isdisjoint(words)):
        return {words}
    options = [way for word in words for way in _ways(word, flags)]
    found = {words, *(sum(choice, ()) for choice in islice(product(*options), MOST_CUTS))}
    if len(words) == 1:  # `U.S.` must not take the full stop of a sentence that ends in `U.S`.
        found -= {(entry[:-1], ".")}
    return found | {tuple([word.replace(a, b) for word in cut]) for cut in found for a, b in ("'’", "’'") if a in entry}


@lru_cache(maxsize=10_000)
def _ways(word: str, flags: str) -> list[list[Words]]:
    """For each piece between marks that always stand alone, its cuts."""
    if parts := _contractions(flags).get(word):
        return [[parts, (word,)]]
    return [_piece_cuts(piece) for piece in _MARK.split(word) if piece]


def _piece_cuts(piece: str) -> list[Words]:
    found: list[Words] = [each.groups() for each in (_CLITIC.fullmatch(piece), _ELISION.fullmatch(piece)) if each]
    found.append((piece,))
    if piece.endswith(".") and piece.strip("."):
        found += [(*cut, ".") for cut in _piece_cuts(piece[:-1])]
    return found


@cache
def _contractions(flags: str) -> dict[str, Words]:
    found = {}
    for path in sorted((shipped("resources") / "tokeniser").glob("*.txt")):
        for word, parts in re.findall(r"(?m)^(\w+) = (.+)", path.read_text(encoding="utf-8")):
            for spell in (str.lower, str.capitalize, str.upper):
                found[fold(spell(word), flags)] = tuple(fold(spell(parts), flags).split())
    return found
