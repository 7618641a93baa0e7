"""Random Constraint Grammars and streams, over so few tags and words that rules often meet."""

from dataclasses import dataclass, field
from random import Random

CATEGORIES, NUMBERS, GENDERS, NEW_TAGS = ["n", "v", "adj"], ["sg", "pl"], ["m", "f"], ["x", "y"]
MAPPINGS = ["@a", "@b"]
LEMMAS, FORMS = ["ka", "Ka", "kalo", "mi"], ["ko", "Ko", "mos", "ta"]
SPECIAL = [
    '"ka"i', '"<ko>"i', '"k.*"r', '"<.*o>"r', '"<K.*>"ri', '"ka|mi"r', '"<(ta|mos)>"r', '".*o"r', '"\\\\*.*"r',
    ">>>", "<<<", r'"\\<K.*\\>"r', '"<m.*"r', "/^a/r", "/SG/i", '"<,>"',
]  # fmt: skip
DEFINITIONS = """DELIMITERS = "<.>" ;
SOFT-DELIMITERS = "<,>" ;
LIST Num = sg pl ;
LIST Both = (m sg) (m pl) (f sg) (f pl) ;
LIST M = m ;
LIST F = f ;
SET Gen = M + Num OR F ;
SET Flat = M OR F ;
"""
UNIFIED = ["$$Num", "$$Both", "&&Gen", "$$Flat", "&&Flat"]


def stream(random: Random, sentences: int = 25, longest: int = 7) -> str:
    lines = []
    for _ in range(sentences):
        for _ in range(random.randint(1, longest)):
            form = "," if random.random() < 0.05 else random.choice(FORMS)
            readings = [_reading(random) for _ in range(random.choice([1, 1, 2, 2, 3, 4]))]
            lines += [f'"<{form}>"', *([f'\t"*{form}"'] if random.random() < 0.03 else dict.fromkeys(readings))]
        lines += ['"<.>"', '\t"." sent']
    return "\n".join([*lines, ""])


def _reading(random: Random, depth: int = 1) -> str:
    tags = [random.choice(CATEGORIES), *(random.choice(own) for own in (GENDERS, NUMBERS) if random.random() < 0.8)]
    under = f"\n{_reading(random, depth + 1)}" if depth < 3 and random.random() < 0.15 else ""
    return "\t" * depth + f'"{random.choice(LEMMAS)}" {" ".join(tags)}{under}'


@dataclass
class RandomGrammar:
    """One statement a line."""

    random: Random
    names: list[str] = field(default_factory=lambda: ["Num", "M", "F"])
    templates: list[str] = field(default_factory=list)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def pick(self, *options: str) -> str:
        return self.random.choice(options)

    def lines(self) -> list[str]:
        lines = [self.definition(f"S{number}") for number in range(self.random.randint(0, 3))]
        for number in range(self.random.choice([0, 0, 1, 2])):
            lines.append(f"TEMPLATE t{number} = {self.alternatives() if self.chance(0.5) else self.chain()} ;")
            self.templates.append(f"T:t{number}")
        for _ in range(self.random.randint(1, 3)):
            heading = self.pick("SECTION", "SECTION", "SECTION", "BEFORE-SECTIONS", "AFTER-SECTIONS")
            lines += [heading, *(self.rule(heading == "SECTION") for _ in range(self.random.randint(1, 3)))]
        return lines

    def tag(self) -> str:
        if self.chance(0.75):
            return self.pick(*(CATEGORIES + NUMBERS + GENDERS) * 3, *NEW_TAGS, *MAPPINGS)
        return self.pick(f'"{self.pick(*LEMMAS)}"', f'"<{self.pick(*FORMS)}>"', self.pick(*SPECIAL))

    def composite(self) -> str:
        return f"({self.tag()} {self.tag()})" if self.chance(0.2) else f"({self.tag()})"

    def definition(self, name: str) -> str:
        if self.chance(0.5):
            entries = [self.pick(self.tag(), self.composite()) for _ in range(self.random.randint(1, 3))]
            line = f"LIST {name} = {' '.join(entries)} ;"
        else:
            line = f"SET {name} = {self.operand()} {self.operator()} {self.set()} ;"
        self.names.append(name)
        return line

    def operand(self) -> str:
        return self.pick(*self.names) if self.chance(0.3) else self.composite()

    def operator(self) -> str:
        return self.pick("OR", "OR", "|", "+", "+", "-", "-", "^")

    def set(self, unified: str = "") -> str:
        text = "(*)" if self.chance(0.03) else self.operand()
        if unified and self.chance(0.7):
            return f"{text} + {unified}" if self.chance(0.7) else unified
        while self.chance(0.25):
            text += f" {self.operator()} {self.operand()}"
        return text

    def position(self) -> str:
        offset, careful = self.pick("-2", "-1", "-1", "0", "1", "1", "2"), "C" * self.chance(0.2)
        if self.chance(0.07):
            return f"@{self.pick('1', '2', '-1', '-2', '0')}{'*' * self.chance(0.2)}{careful}"
        part = self.pick("/1", "/-1", "/*", "/2") * self.chance(0.1)
        stars = self.pick("", "", "", "*", "*", "**")
        return ("" if offset == "0" and stars == "**" else stars) + offset + careful + "O" * self.chance(0.03) + part

    def chain(self, unified: str = "", depth: int = 0) -> str:
        text = "NEGATE " * self.chance(0.1)
        if self.templates and self.chance(0.2):
            if self.chance(0.25):  # While the links run, CG-3 has the template in its new position.
                return f"{text}{self.position()} {self.pick(*self.templates)}"
            text += "NOT " * self.chance(0.05) + self.pick(*self.templates)
        elif not depth and self.chance(0.05):
            text += self.alternatives()
        else:
            position = self.position()
            text += f"{'NOT ' * self.chance(0.2)}{position} {self.set(unified)}"
            text += " - (apart)" * ("/" in position)  # Once a set has failed on a word, CG-3 skips its sub-readings.
            for barrier in ("CBARRIER", "BARRIER"):
                text += f" {barrier} {self.set()}" * ("*" in position.partition("/")[0] and self.chance(0.3))
        return f"{text} LINK {self.chain(unified, depth + 1)}" if depth < 2 and self.chance(0.25) else text

    def turning(self) -> str:
        """Out and back again, with the mark that keeps a chain from its origin."""
        out, back = self.random.sample(["", "-"], 2)
        steps = [f"{self.pick('*', '*', '**', '')}{out}{self.pick('1', '2', '1C')}O {self.operand()}"]
        for way in [out] * self.chance(0.2) + [back] * self.random.randint(1, 2):
            steps += [f"{self.pick('', 'NOT ')}0 {self.operand()}"] * self.chance(0.2)
            step = f"{self.pick('', '', '', 'NOT ', 'NEGATE ')}{self.pick('*', '*', '')}{way}1"
            step += f"{self.pick('', '', '', 'C', 'O')} {self.operand()}"
            steps.append(step + f" BARRIER {self.operand()}" * ("*" + way + "1" in step and self.chance(0.2)))
        return " LINK ".join(steps)

    def alternatives(self) -> str:
        return f"({self.chain(depth=1)}) OR ({self.chain(depth=1)})"

    def rule(self, repeats: bool) -> str:
        """A section runs again and again, and so gets no rule that adds readings."""
        unified = self.pick(*UNIFIED) * self.chance(0.15)
        kind = self.pick("SELECT", "REMOVE", "SELECT", "REMOVE", "IFF") if self.chance(0.7) else self.change(repeats)
        kind += self.pick(" SUB:1", " SUB:-1", " SUB:*") * (not unified and " " not in kind and self.chance(0.08))
        tests = [
            f"({self.turning() if self.chance(0.1) else self.chain(unified)})"
            for _ in range(self.random.choice([0, 1, 1, 1, 2, 2]))
        ]
        form = f'"<{self.pick(*FORMS)}>" ' * self.chance(0.05)
        return f"{form}{kind} {self.set(unified)} {self.pick('IF ', '')}{' '.join(tests)} ;"

    def change(self, repeats: bool) -> str:
        old, new = self.pick(*CATEGORIES, *NUMBERS, "m sg"), self.pick(*NEW_TAGS, *CATEGORIES, "x pl")
        lemmas = [f'"{self.pick(*LEMMAS)}"' for _ in range(2)]
        return self.pick(
            f"SUBSTITUTE ({old}) ({new})",
            f"SUBSTITUTE ({self.pick(*NUMBERS, *GENDERS)}) (*)",
            f"SUBSTITUTE ({lemmas[0]}) ({lemmas[1]})",
            f"REPLACE ({new})",
            f"ADD ({self.pick(*NEW_TAGS, *MAPPINGS)})",
            f"MAP ({self.pick(*MAPPINGS, *MAPPINGS, '@a @b', 'x')})",
            *[f"APPEND ({lemmas[0]} {new})"] * (not repeats),
        )
