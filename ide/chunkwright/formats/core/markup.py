"""What the writers of marked-up text share."""

import html
import re

_FORBIDDEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def text(value: str) -> str:
    """Text that stays text in an element. Characters that XML forbids are replaced."""
    return _FORBIDDEN.sub("\ufffd", html.escape(value, quote=False))


def attribute(value: str) -> str:
    return '"' + text(value).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'
