"""Respells punctuation as a tagger's corpus had it, such as the Penn Treebank's `-LRB-` for `(`."""

from collections.abc import Container, Sequence

_OPENING, _CLOSING = ("``", "“", "«", '"'), ("''", "”", "»", '"')
_STAND_INS = {
    **dict.fromkeys("“«„", _OPENING),
    **dict.fromkeys("”»", _CLOSING),
    **dict.fromkeys("—–", ("--", "-")),
    "‘": ("`", "'"),
    "(": ("-LRB-",),
    ")": ("-RRB-",),
    "[": ("-LSB-", "(", "-LRB-"),
    "]": ("-RSB-", ")", "-RRB-"),
    "{": ("-LCB-", "(", "-LRB-"),
    "}": ("-RCB-", ")", "-RRB-"),
    "…": ("...",),
}


def as_known(forms: Sequence[str], known: Container[str]) -> list[str]:
    """The forms to look up. Straight quotes open and close by turns, and one that ends the sentence closes."""
    respelled, quoting = list(forms), False
    for position, form in enumerate(forms):
        stand_ins = _STAND_INS.get(form, ())
        if form == '"':
            quoting = not quoting and position < len(forms) - 1
            stand_ins = _OPENING if quoting else _CLOSING
        if stand_ins and form not in known:
            respelled[position] = next((other for other in stand_ins if other in known), form)
    return respelled
