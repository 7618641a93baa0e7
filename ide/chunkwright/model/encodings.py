"""Tells a text's encoding from its bytes, or says that it cannot."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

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
_SELDOM_WESTERN = (
    r"(?<=[^\W\d])[ŽŠŒŸÕÐÑ](?=[a-z])|(?<=[a-zß-ÿ])[ŽŠŒŸÕÐÑÆ‹¢¥]|Ž(?=[b-df-hj-np-tv-z])|\b[ŠŽ]\b|[ˆ˜ƒ]"
    r"|(?<=[A-Za-z])[‡†‚„](?=[a-z])"
    r"|(?<=[a-z])[‡‰‚”“•™›](?=[a-z])|(?<=[a-z])[‡‚](?!\w)|Ò(?=[^\nÓ]{1,200}Ó)|(?<=ch)š|š(?=á)|¦(?=\w)|(?<=\w)¦"
)
"""The same for letters of the Macintosh and of DOS. A long text may have a few of these by right."""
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
_OTHER_ALPHABETS = ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "âçğıîöşûü", "ăâîşţ", "čćđšž", "ąāčēęėģīįķļņšūųž")
_LEGACY = [
    "cp1252",
    "mac-roman",
    "cp850",
    "cp1250",
    "iso-8859-2",
    "cp852",
    "mac-latin2",
    "cp1254",
    "cp1257",
    "iso-8859-15",
    "cp1251",
    "koi8-r",
    "koi8-u",
    "cp866",
    "mac-cyrillic",
    "iso-8859-5",
    "cp1253",
    "iso-8859-7",
    "cp737",
    "mac-greek",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "euc-jp",
    "gb18030",
    "big5",
    "cp949",
]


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


def candidates(data: bytes) -> list[tuple[str, str]]:
    """The encodings in which the bytes could be text, the likeliest first, each with some words as it spells them."""
    from charset_normalizer import from_bytes

    start = max(0, data.rfind(b"\n", 0, len(data) - len(data.lstrip(bytes(range(128))))))
    end = data.find(b"\n", start + 20_000)
    data = data[start : None if end < 0 else end]
    spelled: dict[tuple[str, ...], str] = {}
    for name in _LEGACY:
        with suppress(UnicodeDecodeError):
            words = [word for word in re.split(r"[\0-@\[-`{-\x7f]+", data.decode(name)) if not word.isascii()]
            spelled.setdefault(tuple(dict.fromkeys(words))[:300], name)
    odd = {
        name: sum(map(_oddness, words)) / max(len(words), 1) + _foreignness(words) for words, name in spelled.items()
    }
    ranked = [codecs.lookup(match.encoding).name for match in from_bytes(data[:20_000], cp_isolation=list(odd))]
    order = {name: [*ranked, (own := codecs.lookup(name).name)].index(own) for name in odd}
    least = min(odd.values(), default=0)
    likely = sorted(spelled.items(), key=lambda pair: (round(odd[pair[1]], 1), order[pair[1]]))
    return [(name, _sample(words)) for words, name in likely if odd[name] <= least + 0.35]


def _oddness(word: str) -> float:
    """1 for what no language writes: signs or capitals inside a word, or letters of two scripts."""
    kinds = "".join([unicodedata.category(sign)[: 1 + sign.isalpha()] for sign in word.replace("’", "")])
    scripts = {unicodedata.name(sign, "?").split()[0] for sign in word if sign.isalpha()}
    if "HALFWIDTH" in scripts or "C" in kinds or re.search("[\u2500-\u25ff]", word):
        return 1
    if scripts & {"CJK", "HIRAGANA", "KATAKANA", "HANGUL"}:
        return 0.5 * ("LATIN" in scripts)
    if len(scripts - {"FEMININE", "MASCULINE"}) > 1 or re.search(r"L.[PSN]+L|LlLu|LuLuLl|L.S|SL", kinds):
        return 1
    return float(scripts == {"LATIN"} and len(word) > 3 and not re.search("[A-Za-z]", word))


def _foreignness(words: Iterable[str]) -> float:
    """Up to 0.3, for the share of accented Latin letters that the best fitting alphabet lacks."""
    letters = Counter(re.findall("[ß-öø-ž]", " ".join(words).lower()))
    best = max(sum(letters[letter] for letter in alphabet) for alphabet in (*_WESTERN_ALPHABETS, *_OTHER_ALPHABETS))
    return 0.3 * (1 - best / letters.total()) if letters else 0


def _sample(words: Iterable[str]) -> str:
    """Up to four words, each with a letter that those before it lack."""
    chosen: list[str] = []
    for word in words:
        if len(chosen) < 4 and any(sign > "\x7f" and sign not in "".join(chosen) for sign in word[:15]):
            chosen.append(word[:15])
    return "".join([sign if sign.isprintable() else "\ufffd" for sign in " ".join(chosen)])


def _spells_greek(text: str) -> bool:
    words = [word for word in set(re.findall(r"[A-Za-zΆΈ-ώ]{2,}", text)) if not word.isascii()]
    odd = re.compile("|".join(_NOT_GREEK))
    if 4 * len(re.findall("[€¬¤¦§¨©®±²³†‡‰ƒ¥£]", text)) > len(re.findall("[Ά-ώ]", text)):
        return False
    return bool(words) and "\ufffd" not in text and 5 * sum(bool(odd.search(word)) for word in words) <= len(words)


def _spells_western(text: str) -> bool:
    if "\ufffd" in text or re.search(r"[À-ÿ]{4}|\b[çï]\b(?!['’])|[a-z][¡-¦¨±³¹¼-¿×÷ƒ†‡ˆ‰‚„][a-z]", text):
        return False
    seldom, all_signs = len(re.findall(_SELDOM_WESTERN, text)), len(text) - len(text.encode("ascii", "ignore"))
    if re.search(_SIGN_IN_A_WORD, text) or 10 * seldom > all_signs:
        return False
    letters = Counter(re.findall("[ß-öø-ÿœšž]", text.lower()))
    best = max(sum(letters[letter] for letter in alphabet) for alphabet in _WESTERN_ALPHABETS)
    few_foreign_names = letters.total() <= max(len(text) // 500, 4)
    return few_foreign_names or best >= 0.9 * letters.total()
