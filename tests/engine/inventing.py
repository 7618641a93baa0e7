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


def disambiguating_rule(rng, later):
    """With what serves disambiguation: `select`, both kinds of `agree` condition, fields, and contexts as tests."""

    def one():
        near = rng.choice([f"({item(rng, later)} _)", f"(_ {pattern(rng, later, 1)})", "(_ . & (^ .? _))"])
        field = rng.choice(["[x.F=1]", "[!x.G=p]", '[head.lemma="l"]', "[x.x.F!=2]", "[*.head]"])
        each = "any(V in 1, 2: [F=V] & (_ .* [F=V]))"
        tests = [item(rng, later).replace("L", "A") for _ in range(2)]
        return rng.choice([*tests, f"({tests[0]} & {near})", f"({tests[0]} - {near})", field, each])

    if rng.random() < 0.25:
        return rule(rng, later, False)
    body = rng.choice([f"x={one()}", f"x={one()}", f"{one()}? x={one()}", f"x={one()}+"])
    action = rng.choice(["select x", "remove x", "select x[F=1]", "select x B", "X", "set x[G=q]"])
    if rng.random() < 0.5:
        return f"{body} -> {action} {rng.choice(['', f'|| {one()} _', f'unless _ {one()}'])};"
    side, keyword = rng.choice([f"y={one()} .* _", f"_ .? y={one()}"]), rng.choice(["if", "if", "unless"])
    action = rng.choice([action, "keep agreeing", "keep agreeing, Y"]) if keyword == "if" else action
    return f"{body} -> {action} || {side} {keyword} agree({rng.choice(['F', 'F G'])}: x, y);"


def disambiguating_grammar(rng):
    lines = []
    for number in range(rng.randint(1, 3)):
        options = [each for each in ("in order", "shortest", "backwards", "stepwise") if rng.random() < 0.35]
        rules = [disambiguating_rule(rng, number > 0) for _ in range(rng.randint(1, 3))]
        only_narrows = not any(word in each for each in rules for word in ("insert", "unwrap", "X", "Y"))
        options = ["section"] if only_narrows and rng.random() < 0.6 else options
        lines += [f"level l{number} {' '.join(options)};", *rules]
    return PREAMBLE + "\n".join(lines)
