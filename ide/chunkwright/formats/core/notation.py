r"""One tagged word as text: `το/DET[Case=Nom|Acc,Number=Sing]|PRON[lemma=εγώ]`.

A backslash makes the next character plain text, unless that is a letter or a digit: `\input` needs no escape.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from chunkwright.formats.core.source import Broken, quoted
from chunkwright.formats.core.value_lists import spread, value_lists
from chunkwright.model.words import Reading, Word

TAG = r"(?:\\.|[^/\[|\\])*+"
_FEATURES = r"(?:\\.|=[\[\]](?=,|\](?:\||$))(?<=lemma=.)|[^\[\]\\]|\[[^\[\]]*+\])*+"
READINGS = rf"{TAG}(?:\[{_FEATURES}\])?(?:\|{TAG}(?:\[{_FEATURES}\])?)*+"
_WORD = re.compile(rf"((?:\\.|[^\\])+?)/({READINGS}|[\[|])", re.DOTALL)
_READING = re.compile(rf"({TAG})(?:\[({_FEATURES})\])?(?:\||$)", re.DOTALL)
_FEATURE = re.compile(
    r"(lemma|xpos)=((?:\\.|.)(?:\\.|,(?=\d)|[^,])*+)|((?:\\.|[^,=])++)(?:=((?:\\.|[^,])*+))?|=", re.DOTALL
)
_VALUE = re.compile(r"(?:\\.|^\||[^|])++", re.DOTALL)
_TOKEN = re.compile(r"(?:\\[^\n]|[^ \t\n\v\f])++")
_ESCAPE = re.compile(r"\\([\W_])")
_SPECIAL_IN_FORM = re.compile(r"[ \t\\]|^[\[\ufeff](?=.)|^\ufeff")
_SPECIAL_IN_TAG = re.compile(r"[ \t\\/\[\]|]")
_SPECIAL_IN_FEATURE = re.compile(r"[ \t\\\[\]|,=]")


def tokens(line: str) -> list[str]:
    """The words between unescaped blanks."""
    return _TOKEN.findall(line)


def placed_tokens(line: str) -> Iterator[tuple[int, str]]:
    """Each token of a line with its column."""
    return ((found.start() + 1, found[0]) for found in _TOKEN.finditer(line))


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def escape(text: str, special: re.Pattern[str] = _SPECIAL_IN_TAG) -> str:
    text = one_line(text)
    return special.sub(r"\\\g<0>", text) if special.search(text) else text


def one_line(text: str) -> str:
    return text if text.isprintable() else re.sub(r"[\0\n\r\v\f]", " ", text)


def parse_word(token: str) -> Word:
    form, _, rest = token.rpartition("/")
    if not form or not rest or "\\" in token or "[" in form or ("[" in rest and rest[-1] != "]"):
        found = _WORD.fullmatch(token)
        if not found or not found[2]:
            raise Broken(_fault(token))
        form, rest = unescape(found[1]), found[2]
    return Word(form, parse_readings(rest))


def _fault(token: str) -> str:
    if re.search(r"./[^/]*\[", token):
        return f"the features of {quoted(token)} do not end in ]: write word/TAG[Name=Value,Name=Value], with no spaces"
    return f"the word {quoted(token)} has no tag: write word/TAG, or use --from text for raw text"


@lru_cache(maxsize=50_000)
def parse_readings(text: str) -> tuple[Reading, ...]:
    if len(text) == 1:
        return (Reading(text),)
    readings: list[Reading] = []
    at = 0
    while at < len(text):
        found = _READING.match(text, at)
        if not found or (not found[1] and found[2] is None):
            raise Broken(f"cannot read the tags {quoted(text)}: write TAG[Name=Value,Name=Value]|TAG")
        readings += _with_features(unescape(found[1]), found[2]) if found[2] else [Reading(unescape(found[1]))]
        at = found.end()
    return tuple(dict.fromkeys(readings))


def _with_features(tag: str, text: str) -> Iterator[Reading]:
    features: list[tuple[str, list[str]]] = []
    listing = False
    for found in _FEATURE.finditer(text):
        name, value = found[1] or found[3], found[2] or found[4]
        if name is None:
            raise Broken(f"a feature in {quoted(text)} has no name")
        if value is None and listing:  # Case=Acc,Nom
            features[-1][1].extend(_values(name))
        else:
            features.append((unescape(name), _values(value or "")))
            listing = bool(found[4])
    for feats in spread(features):
        rest = dict(feats)
        lemma, xpos = rest.pop("lemma", ""), rest.pop("xpos", "")
        yield Reading(tag, lemma, tuple(rest.items()), xpos)


def _values(text: str) -> list[str]:
    return [unescape(value) for value in _VALUE.findall(text)] or [""]


def show_word(word: Word) -> str:
    form = escape(word.form, _SPECIAL_IN_FORM)
    if "[" in form[1:]:
        form = re.sub(r"\\.|(\[)", lambda found: "\\[" if found[1] else found[0], form)
    return f"{form}/{show_readings(word.readings)}"


def show_readings(readings: Sequence[Reading]) -> str:
    return "|".join(map(_show_run, _runs(readings)))


def _runs(readings: Sequence[Reading]) -> list[list[Reading]]:
    """Neighbours that differ only in one feature's value, and so can share a value list."""
    runs: list[list[Reading]] = []
    for reading in readings:
        if runs and _outline(runs[-1][0]) == _outline(reading):
            lists = value_lists(each.feats for each in (*runs[-1], reading)).values()
            varying = [values for values in lists if len(values) > 1]
            if len(varying) == 1 and all(varying[0]):
                runs[-1].append(reading)
                continue
        runs.append([reading])
    return runs


def _outline(reading: Reading) -> tuple[str, ...]:
    return (reading.tag, reading.lemma, reading.xpos, *[name for name, _ in reading.feats])


def _show_run(run: list[Reading]) -> str:
    tag, lemma, _, xpos = run[0]
    features = value_lists(reading.feats for reading in run)
    features |= {name: [value] for name, value in (("lemma", lemma), ("xpos", xpos)) if value}
    parts: list[str] = []
    valued = False
    for name, values in features.items():
        # A bare tag after a value would read as one more value, so there it is written `sg=`.
        valued = valued or any(values)
        listed = "|".join([escape(value, _SPECIAL_IN_FEATURE) for value in values])
        parts.append(escape(name, _SPECIAL_IN_FEATURE) + (f"={listed}" if valued else ""))
    return escape(tag) + (f"[{','.join(parts)}]" if parts or not tag else "")
