"""Tells a text's encoding from its bytes, or says that it cannot."""

import codecs
import re
from collections import Counter

GREEK, WESTERN = ("cp1253", "iso8859-7"), "cp1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SURELY_UTF8 = rb"(?:[\xc2-\xd1][\x80-\xbf]){2}|[a-z]\xc3[\x80-\xbf]|\xc3[\x80-\xbf][a-z]|\xe2\x80[\x80-\xbf]"
_NOT_GREEK = (
    "[A-Za-z]|[ά-ώ][Α-Ω]",  # Mixed scripts or cases.
    "ς.|...[βγδζθκλμξπρστφχψΒΓΔΖΘΚΛΜΞΠΡΤΦΧΨ]$",  # Endings.
    "(?<![αεουάέόύη])[ϊϋΐΰ]|[ΪΫ]",  # A diaeresis follows a vowel.
    "^[α-ω]{7,}$|[άέήίόύώ]{2}",  # Accents.
)
_SIGN_IN_A_WORD = r"(?<![0-9])[³¹]{2}[a-z]|[a-zß-ÿ][³¹][a-zß-ÿ]|[a-zß-ÿ][§Ÿ][a-zß-ÿ]"
"""Letters of Central European and Macintosh encodings, as they look in the Western one."""
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíóúüñ",  # Spanish
    "åäöéüšž",  # Swedish, Finnish
    "åæøéóòô",  # Danish, Norwegian
    "áâãàçéêíóôõúü",  # Portuguese
    "àèéìíòóùú",  # Italian
    "àçèéíïòóúü",  # Catalan
    "éèëïöü",  # Dutch
    "áðéíóúýþæö",  # Icelandic
)


def marked_encoding(start: bytes) -> tuple[str, int] | None:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away, and the length of the mark."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding, len(mark)
    even, odd = start[0:4096:2], start[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > max(4 * low.count(0), len(high) // 20):
            return encoding, 0
    return None


def declared_encoding(start: bytes) -> str | None:
    """The encoding that an XML declaration names, unless the file has since been saved as UTF-8."""
    declaration = re.match(rb"\s*<\?xml[^>]*encoding=.((?i:iso-8859-1?\d|windows-125\d|koi8-[ru]))[\"']", start)
    if not declaration or holds_utf8(start):
        return None
    try:
        return codecs.lookup(declaration[1].decode()).name
    except LookupError:
        return None


def holds_utf8(data: bytes) -> bool:
    """Whether some of these bytes make sense only as UTF-8."""
    return re.search(_SURELY_UTF8, data) is not None


def legacy_encoding(data: bytes) -> str | None:
    """The Greek or Western encoding in which the bytes spell likely words, if there is one."""
    if holds_utf8(data):
        return None
    greek = greek_encoding(data)
    if _spells_greek(data.decode(greek, "replace")):
        return greek
    return WESTERN if _spells_western(data.decode(WESTERN, "replace")) else None


def greek_encoding(data: bytes, usual: str = GREEK[0]) -> str:
    """Windows and ISO put Greek letters at the same codes, but for Ά. They differ in punctuation."""
    if re.search(rb"[\x80-\x9f]|(?<![\xb8-\xfe])\xa2[\xc1-\xfe]", data):
        return GREEK[0]
    return GREEK[1] if re.search(rb"\xb6[\xc1-\xfe]|[\xc1-\xfe]\xa2|\xa1", data) else usual


def contradiction(data: bytes, encoding: str) -> int | None:
    """Where a later part of a text shows that it is not in the legacy encoding that its start suggested."""
    if found := re.search(_SURELY_UTF8, data):
        return found.start()
    other_script = rb"[a-z]{2}[\xe0-\xfe][a-z]" if encoding in GREEK else rb"[\xc0-\xff]{4}"
    places = [found.start() for found in re.finditer(other_script, data)]
    slips = len(re.findall(rb"[\xc0-\xff]{2,}", data)) // 20 if encoding in GREEK else 0
    return places[0] if len(places) > slips else None


def suggested_encoding(data: bytes) -> str:
    """A fair guess to show in a message; not one to rely on."""
    from charset_normalizer import from_bytes

    best = from_bytes(data[:100_000]).best()
    return best.encoding.replace("_", "-") if best else WESTERN


def _spells_greek(text: str) -> bool:
    words = [word for word in set(re.findall(r"[A-Za-zΆΈ-ώ]{2,}", text)) if not word.isascii()]
    odd = re.compile("|".join(_NOT_GREEK))
    return bool(words) and "\ufffd" not in text and 5 * sum(bool(odd.search(word)) for word in words) <= len(words)


def _spells_western(text: str) -> bool:
    if "\ufffd" in text or re.search(r"[À-ÿ]{4}|\b[çï]\b(?!['’])|[a-z][¡-¦¨±³¹¼-¿×÷ƒ†‡ˆ‰‚„][a-z]", text):
        return False
    if re.search(_SIGN_IN_A_WORD, text):
        return False
    letters = Counter(re.findall("[ß-öø-ÿœšž]", text.lower()))
    best = max(sum(letters[letter] for letter in alphabet) for alphabet in _WESTERN_ALPHABETS)
    few_foreign_names = letters.total() <= max(len(text) // 500, 4)
    return few_foreign_names or best >= 0.9 * letters.total()
