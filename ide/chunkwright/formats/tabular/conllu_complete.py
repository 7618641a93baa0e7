"""CoNLL-U that the Universal Dependencies validator accepts at level 2: one tree a sentence, and only UD's names."""

import re
import unicodedata

from chunkwright.formats.core.writer import Batch, Writer
from chunkwright.formats.tabular.conllu import Arcs, arcs_of, sorted_feats
from chunkwright.formats.tabular.conllu_writer import ConlluWriter, text_of
from chunkwright.model.sentences import Presentation, Sentence
from chunkwright.model.words import UNIVERSAL_TAGS

_LABEL = re.compile(
    "(?:acl|advcl|advmod|amod|appos|aux|case|cc|ccomp|clf|compound|conj|cop|csubj|dep|det|discourse|dislocated|expl"
    "|fixed|flat|goeswith|iobj|list|mark|nmod|nsubj|nummod|obj|obl|orphan|parataxis|punct|reparandum|root|vocative"
    "|xcomp)(?::[a-z]+)?"
)
_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(?:,[A-Z0-9][A-Za-z0-9]*)*")


def whole_tree(sentence: Sentence, arcs: Arcs) -> Arcs:
    """Keeps each arc that closes no cycle, and one root. A loose word goes to its phrase's head, else to the root."""
    words, tree = range(len(sentence.tokens)), Arcs()
    tops, sizes = list(words), [1] * len(words)

    def top(at: int) -> int:
        while tops[at] != at:
            tops[at] = at = tops[tops[at]]
        return at

    def attach(at: int, head: int, label: str) -> None:
        if at not in tree and (above := top(head)) != at:
            tree[at], tops[at] = (head, label), above
            sizes[above] += sizes[at]

    root = next((at for at, (head, _) in arcs.items() if head < 0), None)
    for at, (head, label) in arcs.items():
        if head >= 0:
            attach(at, head, "dep" if label.partition(":")[0] == "root" else label)
    for phrase in reversed(sentence.phrases):
        for at in range(phrase.start, phrase.end):
            if at != root:
                attach(at, phrase.head, "dep")

    def claim(at: int) -> tuple[bool, bool, int]:
        tag = sentence.tokens[at].readings[0].tag
        return tag != "PUNCT", tag == "VERB", sizes[at]

    root = max((at for at in words if at not in tree), key=claim) if root is None else root
    return {at: tree.get(at, (root, "dep")) for at in words} | {root: (-1, "root")}


class CompleteWriter(ConlluWriter):
    def batch(self, batch: Batch) -> str:
        return Writer.batch(self, batch)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        if not sentence.tokens:
            return ""
        written = self.with_arcs(sentence, whole_tree(sentence, arcs_of(sentence.relations, presentation)))
        lines = written.partition("\n\n")[0].split("\n")
        comments = [line for line in lines if line[0] == "#"]
        rows = [_valid_row(line.split("\t")) for line in lines if not re.match(r"#|[0-9]+\.", line)]
        name = "_".join(sentence.id.replace("/", " ").split()) or "_"
        for key, value in (("sent_id", name), ("text", " ".join(text_of(sentence).split()))):
            places = [at for at, line in enumerate(comments) if re.match(rf"#\s*{key}\s*=", line)]
            comments = [line for at, line in enumerate(comments) if at not in places]
            comments.insert(places[0] if places else len(comments), f"# {key} = {value}")
        return unicodedata.normalize("NFC", "\n".join(comments + rows)) + "\n\n"


def _valid_row(cells: list[str]) -> str:
    """What UD has no name for moves to XPOS or MISC."""
    number, form, lemma, tag, xpos, feats, head, label, deps, notes = [" ".join(cell.split()) or "_" for cell in cells]
    if "-" in number:
        return "\t".join(cells)
    more = [] if notes == "_" else [notes]
    if tag not in UNIVERSAL_TAGS:
        more += [f"Tag={tag}"] if "_" != xpos != tag != "_" else []
        tag, xpos = "X", tag if xpos == "_" else xpos
    pairs = [] if feats == "_" else feats.split("|")
    if others := [pair for pair in pairs if not _FEATURE.fullmatch(pair)]:
        more.append("Tags=" + ",".join(others).replace("=", ":"))
    if not _LABEL.fullmatch(label):
        more.append(f"Relation={label}")
        label = "dep"
    valid = sorted_feats([pair for pair in pairs if pair not in others]) or "_"
    return "\t".join(
        [number, form, lemma, tag, "_".join(xpos.split()), valid, head, label, deps, "|".join(more) or "_"]
    )
