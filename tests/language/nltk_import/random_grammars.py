"""Random NLTK grammars and rows, over tags that overlap with each other and with the labels."""

TAGS = ["DT", "JJ", "NN", "NNS", "VB", "IN", "PRP$", "PRP", ".", "NP"]
ATOMS = [
    *("DT", "JJ", "NN", "VB", "IN", "NN", "DT", "NP", "VP", "PRP"),
    *("NN.*", "N.*", ".*", "DT|JJ", r"PRP\$", r"\.", ".", "NNS?", "[^N].*", ".*S", "(?!N).*", "..", "NP|VB"),
]
REPEATS = ["", "", "", "", "?", "*", "+", "+", "?", "*"]
RARE_REPEATS = ["*?", "+?", "??", "{2}", "{1,2}", "{2,}", "{,2}"]


def pattern(random, depth=0, counted=True):
    parts = []
    for _ in range(random.choice([1, 1, 2, 2, 3])):
        if depth < 2 and random.random() < 0.18:
            body = "(" + "|".join(pattern(random, depth + 1, counted) for _ in range(random.randint(1, 2))) + ")"
        else:
            body = f"<{random.choice(ATOMS)}>"
        rare = RARE_REPEATS if counted else RARE_REPEATS[:3]
        parts.append(body + random.choice(rare if random.random() < 0.08 else REPEATS))
    return "".join(parts)


def rule(random, kind):
    def side():
        return "" if random.random() < 0.15 else pattern(random, 1, counted=False)

    ahead = f"(?{random.choice('=!')}{pattern(random, 2)})" if random.random() < 0.1 else ""
    if kind == "chunk":
        start, end = ("^" if random.random() < 0.05 else ""), ("$" if random.random() < 0.05 else "")
        return "{" + start + pattern(random) + end + ahead + "}"
    if kind == "strip":
        return "}" + pattern(random, 1) + ahead + "{"
    if kind == "context":
        return side() + "{" + pattern(random, 1, counted=False) + "}" + side()
    return side() + ("}{" if kind == "split" else "{}") + pattern(random, 1, counted=False)


def grammar(random):
    lines = []
    for _ in range(random.choice([1, 1, 2, 3])):
        lines.append(random.choice(["NP", "NP", "VP"]) + ":")
        kinds = random.choices(["chunk", "context", "strip", "split", "merge"], k=random.randint(0, 2))
        if "split" in kinds:  # NLTK fails on a split that fires outside a chunk.
            lines += [rule(random, "chunk"), "{<.*>+}"]
            kinds.sort(key=lambda kind: kind == "strip")
        else:
            lines.append(rule(random, random.choice(["chunk", "chunk", "context"])))
        lines += [rule(random, kind) for kind in kinds]
    return "\n".join(lines)


def rows(random, count):
    return [random.choices(random.sample(TAGS, random.randint(2, 6)), k=random.randint(1, 9)) for _ in range(count)]
