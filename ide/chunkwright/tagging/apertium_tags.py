"""Apertium's tags as those of Universal Dependencies. A contraction becomes its words; unknown words are guessed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from chunkwright.language.tables.lexicons import parse_lexicon
from chunkwright.model.shipped import shipped
from chunkwright.model.text import read_text_file
from chunkwright.model.words import UNIVERSAL_TAGS, UNTAGGED, Reading, Word
from chunkwright.tagging.conventions import NO_LANGUAGE, load_conventions
from chunkwright.tagging.guessed import GUESSED

_CATEGORIES = {
    "NOUN": "n abbr acr",
    "PROPN": "np",
    "ADJ": "adj ord",
    "DET": "det predet detnt",
    "PRON": "prn rel",
    "VERB": "vblex v vb pred",
    "AUX": "vbser vbhaver vbmod vaux vbdo cop",
    "ADV": "adv preadv postadv",
    "ADP": "pr post prep",
    "CCONJ": "cnjcoo",
    "SCONJ": "cnjsub cnjadv",
    "NUM": "num",
    "PART": "part gen infm qst",
    "INTJ": "ij",
    "PUNCT": "sent cm lpar rpar lquot rquot quot lquest guio apos punct clb",
    "SYM": "sym web percent mon",
}
CATEGORY_OF = {tag: category for category, tags in _CATEGORIES.items() for tag in tags.split()}
_VALUES = {
    "Gender": "m=Masc f=Fem nt=Neut ut=Com mf=Masc|Fem mfn=Masc|Fem|Neut fn=Fem|Neut mn=Masc|Neut un=Com|Neut "
    "ma=Masc mi=Masc mp=Masc",
    "Number": "sg=Sing pl=Plur du=Dual sp=Sing|Plur",
    "Person": "p1=1 p2=2 p3=3",
    "Case": "nom=Nom acc=Acc dat=Dat gen=Gen ins=Ins prp=Loc loc=Loc voc=Voc abl=Abl par=Par subj=Nom obj=Acc",
    "Animacy": "aa=Anim nn=Inan ma=Anim mi=Inan mp=Hum",
    "Definite": "def=Def ind=Ind",
    "Degree": "pst=Pos comp=Cmp sup=Sup",
    "Mood": "pri=Ind pii=Ind ifi=Ind fti=Ind pres=Ind past=Ind fut=Ind cni=Cnd prs=Sub pis=Sub fts=Sub imp=Imp",
    "Tense": "pri=Pres pres=Pres prs=Pres pprs=Pres pii=Imp pis=Imp ifi=Past past=Past pp=Past fti=Fut fts=Fut fut=Fut",
    "VerbForm": "pri=Fin pii=Fin ifi=Fin fti=Fin pres=Fin past=Fin fut=Fin cni=Fin prs=Fin pis=Fin fts=Fin imp=Fin "
    "inf=Inf ger=Ger subs=Ger pp=Part pprs=Part supn=Sup pprep=Conv",
    "Aspect": "impf=Imp perf=Perf",
    "Voice": "actv=Act pasv=Pass pass=Pass",
    "PronType": "pers=Prs pro=Prs enc=Prs pos=Prs dem=Dem itg=Int rel=Rel predet=Tot detnt=Art",
    "Poss": "pos=Yes",
    "Reflex": "ref=Yes",
    "NumType": "num=Card ord=Ord",
    "Polarity": "neg=Neg",
    "Abbr": "abbr=Yes acr=Yes",
    "Variant": "short=Short",
    "NameType": "ant=Giv cog=Sur pat=Pat top=Geo org=Com al=Oth",
}
_MEANINGS: dict[str, dict[str, list[str]]] = {}
for _name, _pairs in _VALUES.items():
    for _tag, _, _value in (pair.partition("=") for pair in _pairs.split()):
        _MEANINGS.setdefault(_tag, {})[_name] = _value.split("|")
_SAY_NOTHING = frozenset(["an", "tn", "sint", "tv", "iv", "GD", "ND", "TD", "adv", "attr", "compound-R"])
_ARTICLES = frozenset(["a", "uno", "un", "um", "en", "ein", "een"])
_CLITIC = re.compile(r"(?i)(?:n['’]t|['’-][^\W\d]+|[mts]e|n?os|l[aeo]s?)$")
_ADJECTIVE_AFTER = ("spanish", "french")
"""In these languages the word before tells a noun from an adjective."""


Token = tuple[str, tuple[Word, ...]]
"""A stretch of text without spaces, and the words that it holds."""
FIRST = "^"


class ApertiumTags:
    """`tokens(word, before)` gives what a word stands for, after a word of this category, or as the `FIRST`.

    The language's table has the guesses, and the grammatical words: they fill the analyser's gaps, and with them an
    expression such as `a pesar de` is taken apart. Without them, only names are.
    """

    def __init__(self, language: str) -> None:
        folder = shipped("resources") / "guesses"
        path = next((each for each in folder.glob("*.tsv") if each.stem == language), folder / "none.tsv")
        self._table, self._language = parse_lexicon(read_text_file(path).text, str(path)), language
        self._splits = load_conventions(language or NO_LANGUAGE).splits
        self.tokens = lru_cache(maxsize=1 << 16)(self._tokens)

    def _tokens(self, word: Word, before: str) -> tuple[Token, ...]:
        first = word.readings[0]
        if word.readings == UNTAGGED:
            return ((word.form, (Word(word.form, self._guess(word.form, before)),)),)
        pieces, is_name = re.findall(r"(?<=\d)%|[\d.,]+(?=%)|\S+", word.form), first.tag == "np"
        is_simple = len(pieces) == 1 and " " not in first.lemma
        if is_simple or first.tag in UNIVERSAL_TAGS or not (is_name or self._table.forms):
            return ((word.form, self._words(word, before)),)
        return self._expression(word, pieces, before)

    def _expression(self, word: Word, pieces: list[str], before: str) -> tuple[Token, ...]:
        """Its head keeps the expression's readings. The other words are looked up in the table, or guessed."""
        first, is_name = word.readings[0], word.readings[0].tag == "np"
        content = [each for each in first.lemma.replace("#", "").lower().split() if not self._table.listed(each)]
        is_compound = self._language == "english" and first.tag == "n" and "#" not in first.lemma
        head = content[-1 if is_compound else 0] if content else ""
        has_head = CATEGORY_OF.get(first.tag) in ("NOUN", "VERB", "AUX", "ADJ", "NUM")
        tokens: list[Token] = []
        for at, piece in enumerate(pieces):
            parts = self._splits.get(piece.lower(), (piece,))
            is_verb = first.tag.startswith("v") and not at and len(pieces) > 1
            if is_name and not (piece.islower() and self._table.listed(parts[0])):
                words = self._words(Word(piece, (first._replace(lemma=piece),)), before)
            elif not is_verb and all(map(self._table.listed, parts)):
                words = tuple([Word(part, self._table.listed(part)) for part in parts])
            elif is_verb or (has_head and head and piece.lower().startswith(head[: max(len(head) - 2, 2)])):
                own = [each._replace(lemma=each.lemma.partition("#")[0] if is_verb else head) for each in word.readings]
                apart = {f"+{each.lower()}" for each in pieces[1:]}  # The second part of `tener+que` is written apart.
                own = [each._replace(feats=tuple([it for it in each.feats if it[0] not in apart])) for each in own]
                words = self._words(Word(piece, tuple(own)), before)
            elif before in ("ADP", "DET") and at and not has_head and piece.isalpha():  # As in `a pesar de`.
                words = (Word(piece, (Reading("NOUN", piece.lower(), (GUESSED,)),)),)
            else:
                words = (Word(piece, self._guess(piece, before)),)
            tokens.append((piece, words))
            before = words[-1].readings[0].tag
        return tuple(tokens)

    def _words(self, word: Word, before: str) -> tuple[Word, ...]:
        """A word is split only if all its readings have parts. A noun with a capital inside a sentence is a name."""
        analyses = [_parts(reading) for reading in word.readings]
        count = 1 if any(len(parts) == 1 for parts in analyses) else Counter(map(len, analyses)).most_common()[0][0]
        analyses = [parts for parts in analyses if count in (1, len(parts))]
        is_name = word.form[0].isupper() and before != FIRST and self._language != "german"
        words: list[Word] = []
        for at, form in enumerate(_forms(word.form, analyses[0]) if count > 1 else [word.form]):
            readings = [new for parts in analyses for new in self._universal(parts[at])]
            form = self._inflected(form, readings[0]) if at and form == readings[0].lemma else form
            if is_name:
                readings = [each._replace(tag="PROPN") if each.xpos == "n" else each for each in readings]
            words.append(Word(form, tuple(dict.fromkeys(readings))))
        return tuple(words)

    def _inflected(self, lemma: str, reading: Reading) -> str:
        """The plural of a fused word, such as `les` in `aux`."""
        plural = ("Number", "Plur")
        if reading.tag != "DET" or plural not in reading.feats:
            return lemma
        rows = ((form, row) for form, own in self._table.forms.items() for row in own)
        return next((form for form, row in rows if row.lemma == lemma and plural in row.feats), lemma)

    def _universal(self, reading: Reading) -> Iterator[Reading]:
        if reading.tag in UNIVERSAL_TAGS:
            yield reading
            return
        category = CATEGORY_OF.get(reading.tag, "X")
        tags = [name for name, value in reading.feats if not value]
        lemma = reading.lemma.replace("# ", " ")
        if category != "PROPN" and lemma.istitle() and not (category == "NOUN" and self._language == "german"):
            lemma = lemma.lower()
        values = dict(_MEANINGS.get(reading.tag, {}) if reading.tag != "gen" else {})
        for tag in tags:
            meaning = {"NameType": ["Geo"]} if (category, tag) == ("PROPN", "loc") else _MEANINGS.get(tag)
            values |= meaning or ({} if tag in _SAY_NOTHING else {tag: [""]})
        if "adv" in tags and (reading.tag == "rel" or values.get("VerbForm") == ["Part"]):
            category, values = ("ADV", values) if reading.tag == "rel" else (category, values | {"VerbForm": ["Conv"]})
        elif "ord" in tags:
            category = "ADJ"
        elif category in ("DET", "PRON") and "Definite" in values and "PronType" not in values:
            is_article = category == "DET" and ("def" in tags or lemma in _ARTICLES)
            values["PronType"] = ["Art"] if is_article else values.pop("Definite")
        if self._language == "swedish" and "Gender" in values:  # Apertium parts the common gender in two.
            values["Gender"] = list(dict.fromkeys(each if each == "Neut" else "Com" for each in values["Gender"]))
        values |= {name: [value] for name, value in reading.feats if value and not name.endswith("+")}
        lemma = "".join([name[:-1] for name, value in reading.feats if value and name.endswith("+")]) + lemma
        names = sorted(values, key=str.lower)
        for choice in product(*map(values.__getitem__, names)):
            yield Reading(category, lemma, tuple(zip(names, choice, strict=True)), reading.tag)

    def _guess(self, form: str, before: str) -> tuple[Reading, ...]:
        """A capital makes a name. The first word may also be what its ending says, if that is more than a plural."""
        if not any(map(str.isalnum, form)):
            is_mark = unicodedata.category(form[0])[0] == "P" and form[0] not in "%#&@§‰"
            return (Reading("PUNCT" if is_mark else "SYM", form),)
        if not any(map(str.isalpha, form)):
            return (Reading("NUM", form, (("NumType", "Card"),)),)
        if (form.islower() or before == FIRST) and (listed := self._table.listed(form)):
            return listed
        readings = [each._replace(lemma=form.lower()) for each in self._table.guessed(form)]
        if self._language in _ADJECTIVE_AFTER and before not in ("AUX", "ADV", "CCONJ"):
            likely = "ADJ" if before == "NOUN" else "NOUN"
            readings = [each for each in readings if each.tag == likely] or readings
        if form != form.lower():
            is_telling = self._table.guessed(form) not in (self._table.guessed("x"), self._table.guessed("s"))
            readings = [Reading("PROPN", form), *(readings if before == FIRST and is_telling else ())]
        return tuple([each._replace(feats=(*each.feats, GUESSED)) for each in readings])


def _parts(reading: Reading) -> list[Reading]:
    """The reading itself, and one for each later part of a contraction."""
    later = [(name, value) for name, value in reading.feats if value and name[1:] and name.startswith("+")]
    parts = [reading._replace(feats=tuple([pair for pair in reading.feats if pair not in later]))]
    for name, value in later:
        category, *tags = value.split(".")
        parts.append(Reading(category, name[1:].partition("#")[0], tuple([(tag, "") for tag in tags])))
    return parts


def _forms(form: str, parts: list[Reading]) -> list[str]:
    """Clitics come off the end. The words that are fused in `del` are written as their lemmas."""
    if len(parts) == 2 and parts[0].tag == "pr" and (elided := re.fullmatch(r"(\w+['’])(\w+)", form)):
        return list(elided.groups())
    rest, *fixed = form.split(" ") if parts[0].tag != "pr" else [form]
    forms: list[str] = []
    for part in reversed(parts[1:]):
        found = _CLITIC.search(rest, 1) or re.compile(f"(?i){re.escape(part.lemma)}$").search(rest, 1)
        if parts[0].tag == "pr" or not found:
            lemmas = [each.lemma.lower() or "_" for each in parts]
            return [form[0] + lemmas[0][1:] if form[0].lower() == lemmas[0][0] else lemmas[0], *lemmas[1:]]
        rest, forms = rest[: found.start()], [found[0], *forms]
    if forms[0].isalpha() and parts[1].tag == "prn" and rest.lower() != parts[0].lemma.lower():
        rest = rest.translate(str.maketrans("áéó", "aeo"))  # The accent only kept the stress in place: `dándolo`.
    return [rest, *forms[:-1], " ".join([forms[-1], *fixed])]
