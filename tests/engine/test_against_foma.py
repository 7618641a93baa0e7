"""Random rules with contexts against foma's `@-> … || L _ R`."""

import os
import random
import shutil
import subprocess

import pytest

from chunkwright import formats, language
from chunkwright.engine import Engine

pytestmark = pytest.mark.skipif(not shutil.which("foma") and not os.environ.get("CI"), reason="foma is not installed")


def pattern(rng, depth):
    """The same pattern in our syntax and in foma's."""
    if depth == 0:
        tag = rng.choice("abc")
        return rng.choice([(tag, tag)] * 4 + [(".", "S"), (f"!{tag}", f"[S - {tag}]")])
    (ours, theirs), (other, theirs_too) = pattern(rng, depth - 1), pattern(rng, rng.randrange(depth))
    forms = [("{} {}", "{} {}")] * 4 + [("{} | {}", "{} | {}")] * 2
    forms += [("{}*", "{}*"), ("{}+", "{}+"), ("{}?", "({})"), ("{}{{2}}", "{}^2"), ("{}{{1,3}}", "{}^{{1,3}}")]
    forms += [("{} & .* {}", "{} & [S* {}]"), ("{} - {}", "{} - {}"), ("~{}", "S* - {}"), ("contains({})", "S* {} S*")]
    form, their_form = rng.choice(forms)
    return f"({form.format(ours, other)})", f"[{their_form.format(theirs, theirs_too)}]"


def rule(rng):
    ours, theirs = pattern(rng, rng.randint(1, 3))
    ours, theirs = f"{ours} -> X", f'[{theirs} & S+] @-> "<" ... ">"'
    sides = [pattern(rng, rng.randint(0, 2)) if rng.random() < 0.6 else ("", "") for _ in range(2)]
    if rng.random() < 0.15:
        sides[0] = f"^ {sides[0][0]}", f".#. {sides[0][1]}"
    if rng.random() < 0.15:
        sides[1] = f"{sides[1][0]} $", f"{sides[1][1]} .#."
    if sides[0][0] or sides[1][0]:
        ours, theirs = f"{ours} || {sides[0][0]} _ {sides[1][0]}", f"{theirs} || {sides[0][1]} _ {sides[1][1]}"
    return ours, theirs


@pytest.mark.parametrize("seed", range(4 * int(os.environ.get("CHUNKWRIGHT_ROUNDS", "1"))))
def test_no_disagreement_with_foma(seed, tmp_path):
    rng = random.Random(seed)
    rules = [rule(rng) for _ in range(50)]
    texts = ["".join(rng.choices("abc", k=rng.randint(1, 10))) for _ in range(30)]
    script = ["define S [a | b | c];"]
    for number, (_, theirs) in enumerate(rules):
        script += [f"regex {theirs};", f"save stack {number}.fst", "clear stack"]
    (tmp_path / "rules.foma").write_text("\n".join(script) + "\n")
    subprocess.run(["foma", "-q", "-f", "rules.foma"], cwd=tmp_path, check=True, capture_output=True, timeout=300)
    corpus = formats.read_string("\n".join(" ".join(f"{tag}/{tag}" for tag in text) for text in texts))
    for number, (ours, theirs) in enumerate(rules):
        command = ["flookup", "-i", "-x", f"{number}.fst"]
        peer = subprocess.run(command, cwd=tmp_path, input="\n".join(texts) + "\n", capture_output=True, text=True)
        analysis = Engine(language.compile_text(f"level l; {ours};")).parse(corpus)
        found = [formats.show(each).replace("[X", "<").replace("X]", ">").replace(" ", "") for each in analysis]
        assert found == peer.stdout.split(), f"{ours}\n{theirs}"
