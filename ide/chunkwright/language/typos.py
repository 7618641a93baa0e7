"""Finds the name that a mistyped one was meant to be."""

import unicodedata
from collections.abc import Iterable
from string import digits

from chunkwright.language.patterns import fold

SLIPS = ("case", "swap", "length", "change")
_LOOK_ALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοАВЕКМНОРСТХаеорсх", "ABEZHIKMNOPTYXoABEKMHOPCTXaeopcx")

# Names from Universal Dependencies and the Penn Treebank: first their tags, and then values of features. Some are one
# slip from each other. A text may well have one and lack the other, and neither is then a mistake.
_FAMILIES = [
    frozenset(names.upper().split())
    for names in (
        "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X",
        """CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP TO UH
        VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB -LRB- -RRB- LRB RRB""",
        """Abs Acc Erg Nom Abe Ben Cau Cmp Cns Com Dat Dis Equ Gen Ins Par Tem Tra Voc Abl Add Ade All Del Ela Ess Ill
        Ine Lat Loc Per Sbe Sbl Spl Sub Sup Ter Fem Masc Neut Sing Plur Dual Ptan Coll Def Ind Spec Cons Pos Neg
        Fin Inf Part Ger Conv Vnoun Imp Cnd Pot Jus Opt Des Nec Qot Irr Adm Past Pres Fut Pqp Perf Prog Prosp Hab Iter
        Act Mid Pass Rcp Dir Inv Prs Art Int Rel Exc Dem Emp Tot Card Ord Mult Frac Dist Sets Anim Inan Hum Nhum
        Form Infm Pre Npr""",
    )
]
STANDARD_TAGS = _FAMILIES[0] | _FAMILIES[1]


def plain(name: str) -> str:
    """Without case and accents, and with Latin letters for the Greek and Cyrillic ones that look the same."""
    return fold(unicodedata.normalize("NFC", name).translate(_LOOK_ALIKES), "ia")


def slip(one: str, other: str) -> str | None:
    """The one slip that turns a name into the other: `case`, `swap`, `change` or `length`. None if it takes more."""
    one, other = plain(one), plain(other)
    if one == other:
        return "case"
    if len(one) > len(other):
        one, other = other, one
    at = next((index for index, letter in enumerate(one) if letter != other[index]), len(one))
    if len(one) != len(other):
        return "length" if one[at:] == other[at + 1 :] else None
    if one[at + 1 :] == other[at + 1 :]:
        return "change"
    return "swap" if one[at : at + 2] == other[at : at + 2][::-1] and one[at + 2 :] == other[at + 2 :] else None


def are_siblings(name: str, other: str) -> bool:
    return name.rstrip(digits) == other.rstrip(digits) or any({name.upper(), other.upper()} <= f for f in _FAMILIES)


def is_slip(kind: str, name: str, other: str) -> bool:
    """Short names, numbered names such as NN1, and the members of a family are close without any mistake."""
    if kind == "case":
        return True
    return not are_siblings(name, other) and (kind == "swap" or max(len(name), len(other)) >= 3)


def closest(name: str, known: Iterable[str]) -> str | None:
    """Another name that is one slip away, the likeliest slip first. Very short names differ only by case or a swap."""
    order = SLIPS if len(name) > 2 else SLIPS[:2]
    found = [(order.index(kind), other) for other in known if other != name and (kind := slip(name, other)) in order]
    return min(found, key=lambda pair: pair[0])[1] if found else None


def hinted(message: str, meant: str | None, otherwise: str = "") -> str:
    """The message with the name that may have been meant or, failing that, with other advice."""
    hint = f"{meant}?" if meant else otherwise
    return f"{message}: {hint}" if hint else message


class NameIndex:
    """Finds, among many names, the few that may be one slip from another: they share a spelling less one letter."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names: dict[str, list[str]] = {}
        for name in names:
            for key in _shortened(name):
                self._names.setdefault(key, []).append(name)

    def near(self, name: str) -> list[str]:
        return sorted({other for key in _shortened(name) for other in self._names.get(key, ())})


def _shortened(name: str) -> set[str]:
    name = plain(name)[:100]
    return {name[:at] + name[at + 1 :] for at in range(len(name) + 1)}
