"""A slow, plainly right cascade. Phrases keep their choices as explicit lists."""

from dataclasses import replace
from itertools import product

from chunkwright.language import rules as r
from tests.engine.reference_patterns import Node, Reading, agreed, matchings, passes


class NoChoiceLeft(Exception):
    """Narrowing left a phrase without any choice. What stays then is covered by tests of its own."""


class Reference:
    def __init__(self, cascade, words):
        self.words = [
            Node("word", [Reading(each.tag, dict(each.feats), each.lemma) for each in word.readings], word.form, n)
            for n, word in enumerate(words)
        ]
        self.row, self.ties, self.relations = self.words[:], [], set()
        self.narrowings, rules = [], ()
        for level in cascade.levels:
            rules = rules + level.rules if level.section else ()
            while level.section:
                before = self.readings()
                self.run(replace(level, rules=rules), self.row)
                if self.readings() == before:
                    break
            if level.section:
                continue
            if level.inside or level.everywhere:
                for phrase in self.targets(self.row, level):
                    self.run(level, phrase.children)
            if not level.inside or level.everywhere:
                self.run(level, self.row)

    def readings(self):
        return sum(len(node.readings) for top in self.row for node in (top, *top.inside()))

    def targets(self, row, level):
        phrases = [node for node in row if node.kind == "phrase"]
        return [
            target
            for node in phrases
            for target in self.targets(node.children, level)
            + [node] * (not level.inside or any(passes(level.inside, node, each) for each in node.readings))
        ]

    def run(self, level, row):
        for rules in [[rule] for rule in level.rules] if level.in_order else [level.rules]:
            left = len(row)
            while left:
                seen = [
                    n for n in row if not (level.ignoring and all(passes(level.ignoring, n, x) for x in n.readings))
                ]
                for node in row:
                    node.row, node.beside = row[:], {}
                found, left = self.scan(level, rules, seen, min(left, len(seen))), 0
                if found and level.stepwise:
                    found = found[:1]
                    left = found[0]["start"] if level.backwards else len(seen) - found[0]["end"]
                for match in sorted(found, key=lambda match: match["start"]):
                    self.act(row, seen, **match)
                self.propagate()
                while self.narrowings:
                    node, kept = self.narrowings.pop(0)
                    node.readings = [each for each in node.readings if each in kept] or node.readings
                    self.propagate()
                for word in self.words:
                    word.roles = {
                        (k, n) for k, args in self.relations for n, at in enumerate(args) if at == word.position
                    }

    def scan(self, level, rules, seen, left):
        found = []
        while left:
            lengths = range(1, left + 1) if level.shortest else range(left, 0, -1)
            spans = [(left - n, left) if level.backwards else (len(seen) - left, len(seen) - left + n) for n in lengths]
            match = next(filter(None, (self.candidate(rule, seen, *span) for span in spans for rule in rules)), None)
            found += [match] * bool(match)
            left -= match["end"] - match["start"] if match else 1
        return found

    def candidate(self, rule, row, start, end):
        found = matchings(rule.pattern, row, start, end)
        if not found or (rule.sifts and len({choice[start] for choice, _ in found}) == len(row[start].readings)):
            return None
        sides = []
        for context in rule.contexts:
            lefts = [matchings(context.left, row, n, start) for n in range(start, -1, -1)] if context.left else None
            rights = (
                [matchings(context.right, row, end, n) for n in range(end, len(row) + 1)] if context.right else None
            )
            options = [list(filter(None, side)) for side in (lefts, rights) if side is not None]
            if all(options) == context.negated:
                return None
            sides += [] if context.negated else options
        for stretches in product(*sides):
            captured = {}
            for stretch in (found, *stretches):
                for name, at in sorted(set(stretch[0][1].captures)):
                    captured.setdefault(name, []).append((row[at], {choice[at] for choice, _ in stretch}))
            if all(bool(self.agreeing(each, captured)) != each.negated for each in rule.agreements):
                return {"rule": rule, "start": start, "end": end, "found": found, "captured": captured}
        return None

    def agreeing(self, agreement, captured):
        usable = [readings for name in agreement.captures for _, readings in captured.get(name, [])]
        return [choice for choice in product(*usable) if agreed(choice, agreement.features) is not None]

    def act(self, row, seen, rule, start, end, found, captured):
        matched = row[row.index(seen[start]) : row.index(seen[end - 1]) + 1]
        place, size = row.index(seen[start]), len(matched)

        def head_of(way):
            able = [at for at in range(start, end) if seen[at].kind != "marker"]
            return ([at for at in able if ("head", at) in way.captures] or able or [None])[-1]

        head = head_of(found[0][1])
        if any(isinstance(action, r.Group) for action in rule.actions):
            found = [(choice, way) for choice, way in found if head_of(way) == head]
        if any(isinstance(action, r.Group | r.Extend | r.Keep) for action in rule.actions):
            for at in range(start, end):
                seen[at].readings = [x for x in seen[at].readings if any(choice[at] is x for choice, _ in found)]
        for action in rule.actions:
            target = getattr(action, "target", None)
            targets = captured.get(target.capture, []) if target else []
            match action:
                case r.Group(label) if head is not None:
                    matched = [self.phrase(label, rule.name, matched, seen, head, found)]
                    self.keep_fields(matched[0], captured)
                case r.Extend():
                    for phrase in [node for node, _ in targets if node.kind == "phrase"][-1:]:
                        at = matched.index(phrase)
                        phrase.children, matched = matched[:at] + phrase.children + matched[at + 1 :], [phrase]
                        self.keep_fields(phrase, captured)
                        self.ties.append((phrase, seen[start:end], [tuple(choice.values()) for choice, _ in found]))
                case r.Unwrap():
                    self.propagate()
                    for phrase in [node for node, _ in targets if node.kind == "phrase"]:
                        matched[matched.index(phrase) : matched.index(phrase) + 1] = phrase.children
                        self.ties = [tie for tie in self.ties if tie[0] is not phrase]
                case r.KeepAgreeing():
                    for each in (each for each in rule.agreements if not each.negated):
                        nodes = [node for name in each.captures for node, _ in captured.get(name, [])]
                        self.narrowings += zip(nodes, zip(*self.agreeing(each, captured), strict=True), strict=True)
                case r.Set() | r.Unset() | r.Relabel() | r.Remove() | r.Select():
                    for node, used in targets:
                        self.edit(action, node, used)
                case r.Insert(label, after) if targets or not target:
                    nodes = [node for node, _ in targets] or matched
                    at = matched.index(nodes[-1]) + 1 if after else matched.index(nodes[0])
                    matched.insert(at, Node("marker", [Reading(label, {})]))
                case r.Delete():
                    matched = [node for node in matched if node.kind != "marker" or node not in dict(targets)]
                case r.Relate(kind, args, undo):
                    options = [
                        [n.word.position for n, _ in captured.get(a.capture, []) if n.kind != "marker"] for a in args
                    ]
                    made = {(kind, args) for args in product(*options)}
                    self.relations = self.relations - made if undo else self.relations | made
        row[place : place + size] = matched

    def keep_fields(self, phrase, captured):
        nodes = [(name, node) for name, own in captured.items() for node, _ in own if node.kind != "marker"]
        phrase.fields += [(name, node) for name, node in nodes if node in phrase.inside()]

    def phrase(self, label, rule, children, seen, head, found):
        readings, choices = {}, []
        for choice, way in found:
            values = {name: value for bound, pairs in reversed(way.bound) if head in bound for name, value in pairs}
            feats = values | choice[head].feats
            key = (choice[head], tuple(sorted(feats.items())))
            choices.append((*choice.values(), readings.setdefault(key, Reading(label, feats, choice[head].lemma))))
        node = Node("phrase", list(readings.values()), children=children, head=seen[head].word, rule=rule)
        self.ties.append((node, [*(seen[at] for at in found[0][0]), node], choices))
        return node

    def edit(self, action, node, used):
        if isinstance(action, r.Remove | r.Select):
            fitting = [each for each in node.readings if passes(action.test, node, each)] if action.test else used
            kept = [each for each in node.readings if (each in fitting) == isinstance(action, r.Select)]
            node.readings = kept or node.readings
        for reading in node.readings:
            if isinstance(action, r.Relabel) and (reading in used or node.kind == "phrase"):
                reading.tag = action.label
            elif isinstance(action, r.Set) and reading in used:
                reading.feats = reading.feats | {name: value for name, (value,) in action.assignments}
            elif isinstance(action, r.Unset) and reading in used:
                reading.feats = {name: value for name, value in reading.feats.items() if name not in action.features}

    def propagate(self):
        changed = True
        while changed:
            changed = False
            for _, nodes, choices in self.ties:
                left = [c for c in choices if all(x in node.readings for node, x in zip(nodes, c, strict=True))]
                if not left:
                    raise NoChoiceLeft
                for index, node in enumerate(nodes):
                    kept = [x for x in node.readings if any(choice[index] is x for choice in left)]
                    changed, node.readings = changed or len(kept) < len(node.readings), kept

    def summary(self):
        phrases, markers, words = [], [], []

        def visit(node, depth):
            start = len(words)
            if node.kind == "word":
                words.append({(each.tag, each.lemma, frozenset(each.feats.items())) for each in node.readings})
            elif node.kind == "marker":
                markers.append((node.readings[0].tag, start, depth))
            else:
                place = len(phrases)
                for child in node.children:
                    visit(child, depth + 1)
                feats = {frozenset(each.feats.items()) for each in node.readings}
                phrases.insert(place, (node.readings[0].tag, start, len(words), node.word.position, node.rule, feats))

        for node in self.row:
            visit(node, 0)
        return {"words": words, "phrases": phrases, "markers": markers, "relations": self.relations}


def summary(sentence):
    """The engine's result in the shape of `Reference.summary`."""
    return {
        "words": [{(x.tag, x.lemma, frozenset(x.feats)) for x in token.readings} for token in sentence.tokens],
        "phrases": [(x.label, x.start, x.end, x.head, x.rule, set(map(frozenset, x.feats))) for x in sentence.phrases],
        "markers": [(marker.label, marker.at, marker.depth) for marker in sentence.markers],
        "relations": {(relation.type, relation.args) for relation in sentence.relations},
    }
