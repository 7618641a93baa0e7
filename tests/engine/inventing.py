"""Random grammars and ambiguous sentences over a tiny vocabulary, so that most rules match something."""

TAGS, LABELS, FEATURES = ["A", "B", "C"], ["X", "Y"], {"F": ["1", "2"], "G": ["p", "q"]}
PREAMBLE = 'relation R(dependent, head); list L = "a b" "b a c"i "c";\n'


def sentence(rng, longest=6):
    def reading():
        feats = [f"{name}={rng.choice(values)}" for name, values in FEATURES.items() if rng.random() < 0.7]
        feats += ["lemma=l"] * (rng.random() < 0.2)
        return rng.choice(TAGS) + (f"[{','.join(feats)}]" if feats else "")

    def word():
        return rng.choice("abc") + "/" + "|".join(reading() for _ in range(rng.choice([1, 1, 2, 2, 3])))

    return " ".join(word() for _ in range(rng.randint(1, longest)))


def item(rng, later):
    name = rng.choice(TAGS + LABELS * 2 + ["M"] if later else TAGS)
    feature = rng.choice(list(FEATURES))
    test = rng.choice([f"{feature}={rng.choice(FEATURES[feature])}", feature, f"!{feature}", 'lemma="l"', "R.head"])
    plain = [name, name, name, f"({name} | {rng.choice(TAGS + LABELS)})", ".", ".", f"[{test}]", f"[{test}]"]
    rare = [f"{name}[{test}]", f"!{name}", f"no({name})", f"all([{test}])", '"a"', "<[AX]>", "L", "[!R.dependent]"]
    return rng.choice(plain * 3 + rare + [f"X{{.* {rng.choice(TAGS)} .*}}"] * later)


def pattern(rng, later, depth, names=()):
    def part(names=names):
        return pattern(rng, later, depth - 1, names)

    if depth <= 0:
        return item(rng, later)
    kind = rng.choices(range(11), [6, 2, 3, 3, 1, 2 * bool(names), 0.7, 0.5, 0.3, 0.4, 2])[0]
    return [
        lambda: f"{part()} {part()}",
        lambda: f"({part()} | {part()})",
        lambda: f"({part()}){rng.choice(['?', '*', '+', '+', '{2}', '{1,2}'])}",
        lambda: f"agree({rng.choice(['F', 'G', 'F G'])}: {part()} {part()})",
        lambda: f"free({part()})",
        lambda: f"{rng.choice(names)}=({part()})",
        lambda: f"({part()} & .* {part()} .*)",
        lambda: f"({part()} - {part(())})",
        lambda: f"~({part(())})",
        lambda: rng.choice([f"^ {part()}", f"{part()} $"]),
        part,
    ][kind]()


def rule(rng, later, inside):
    def some(depth, names=()):
        return pattern(rng, later, depth, names)

    parts = [f"x=({some(1, ('head',))})", some(2, ("head", "x"))][: rng.choice([1, 2, 2])]
    body = " ".join(rng.sample(parts, len(parts)))
    body = f"agree({rng.choice(['F', 'F G'])}: {body})" if rng.random() < 0.4 else body
    label = rng.choice(LABELS)
    actions = [label] * 8 + ["keep"] * 3 + ["extend x"] * 2 * later + ["unwrap x"] * (later and not inside)
    actions += ["set x[F=1]", "unset x[G]", f"relabel x {label}", "remove x[F=2]", "remove x[G=p]", "insert M after x"]
    actions += ["insert M before", "delete x", "set x[G=q], X", "unset x[F], relabel x B, Y", "keep, insert M before x"]
    action, conditions = rng.choice(actions), ""
    if rng.random() < 0.25:
        side = rng.choice([f"y=({some(1)}) {some(0)}* _", f"_ {some(0)}* y=({some(1)})"])
        conditions = f"|| {side}" + " if agree(F: x, y)" * (rng.random() < 0.6)
        action = rng.choice([action, "relate R(x, y)", "relate R(y, x), keep", "unrelate R(x, y)"])
    for keyword in ("||", "unless"):
        if rng.random() < 0.15:
            conditions += f" {keyword} " + rng.choice([f"{some(2)} _", f"_ {some(2)}", f"{some(1)} _ {some(1)}"])
    return f"{body} -> {action} {conditions};"


def grammar(rng):
    lines = []
    for number in range(rng.randint(1, 4)):
        later = number > 0
        scope = rng.choice(["", "", "", "", "inside X | Y", "everywhere"]) if later else ""
        options = [
            scope,
            "in order" * (rng.random() < 0.3),
            f"ignoring {rng.choice(['C', 'M'])}" * (rng.random() < 0.15),
        ]
        lines.append(f"level l{number} {' '.join(options)};")
        lines += [rule(rng, later, bool(scope)) for _ in range(rng.randint(1, 3))]
    return PREAMBLE + "\n".join(lines)
