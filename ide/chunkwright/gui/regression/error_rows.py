"""Mistakes as the list of errors shows them: one row for a wrong unit together with the gold's that it displaced."""

from collections.abc import Iterable
from itertools import pairwise

from chunkwright.evaluation.scoring.mistakes import Blame, Mistake, MistakeGroup
from chunkwright.gui.workspace.differences import anchor

NEIGHBOURS, LONGEST_GAP, LONGEST_PHRASE = 4, 8, 40


class ErrorRows:
    """A wrong and a missed mistake are counterparts if they are the same difference from the gold."""

    def __init__(self, blame: Blame) -> None:
        self._arcs, self._corpus = blame.arcs, blame.analysis.corpus
        self._counterparts: dict[Mistake, Mistake] = {}
        cores = blame.score.scorer.cores

        def place(it: Mistake) -> tuple[int, ...]:
            return it.sentence, *anchor(it.first, it.second, self._arcs, cores)

        missed = {place(it): it for it in blame.mistakes if it.kind == "missed"}
        for wrong in blame.mistakes:
            if wrong.kind == "wrong" and (gold := missed.pop(place(wrong), None)):
                self._counterparts |= {wrong: gold, gold: wrong}

    def each_once(self, mistakes: Iterable[Mistake]) -> tuple[Mistake, ...]:
        """Of two counterparts the wrong one stays, since it has the rule that made it."""
        given = dict.fromkeys(mistakes)
        return tuple(it for it in given if it.kind == "wrong" or self._counterparts.get(it) not in given)

    def with_counterparts(self, group: MistakeGroup) -> MistakeGroup:
        both = (it for own in group.mistakes for it in (own, self._counterparts.get(own)) if it)
        return MistakeGroup(group.title, tuple(dict.fromkeys(both)))

    def missed(self, mistake: Mistake) -> Mistake | None:
        """What the gold has in this row."""
        return mistake if mistake.kind == "missed" else self._counterparts.get(mistake)

    def _forms(self, mistake: Mistake) -> list[str]:
        return [self._corpus.lexicon.words[number].form for number in self._corpus.ids_of(mistake.sentence)]

    def words(self, mistake: Mistake) -> str:
        forms = self._forms(mistake)
        if self._arcs:
            return f"{forms[mistake.first]} ← {forms[mistake.second]}"
        return " ".join(forms[mistake.first : mistake.second][:LONGEST_PHRASE])

    def account(self, mistake: Mistake) -> str:
        told, gold = mistake.reason, self.missed(mistake)
        if gold and (gold.first, gold.second) != (mistake.first, mistake.second):
            if self._arcs:
                told = f"should be {gold.label} of “{self._forms(gold)[gold.second]}”"
            else:
                told = f"should be “{self.words(gold)}”"
        return told + (f", after {', '.join(map(str, mistake.causes))}" if mistake.causes else "")

    def context(self, mistake: Mistake) -> str:
        """The words among their neighbours. Brackets enclose a phrase or a dependent, and angles a head."""
        forms, gold = self._forms(mistake), self.missed(mistake) or mistake
        if self._arcs:
            marked = sorted({mistake.first, mistake.second, gold.second})
            for at in marked:
                forms[at] = f"[{forms[at]}]" if at == mistake.first else f"‹{forms[at]}›"
        else:
            marked = sorted({mistake.first, mistake.second - 1, gold.first})
            forms[mistake.first] = "[" + forms[mistake.first]
            forms[mistake.second - 1] += "]"
        shown = forms[max(marked[0] - NEIGHBOURS, 0) : marked[0] + 1]
        for before, at in pairwise(marked):
            gap = forms[before + 1 : at]
            shown += [*(gap if len(gap) <= LONGEST_GAP else [*gap[:3], "…", *gap[-3:]]), forms[at]]
        return " ".join(shown + forms[marked[-1] + 1 :][:NEIGHBOURS])
