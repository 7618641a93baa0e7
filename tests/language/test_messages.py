"""Each mistake is named at its place. In these grammars `»` marks where the message must point."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chunkwright.cli.main import run
from chunkwright.language import analyse
from chunkwright.language.highlighting import CascadeLexer
from chunkwright.language.syntax import keywords

ERRORS = [
    ("level l; »( A B -> X;", "never closed"),
    ("define G(C, X) = X[F=C]; level l; »G(a) -> X;", "`G(C, X)` takes 2 arguments, not 1"),
    ("define G(X) = X; level l; »G (A) -> X;", "no space"),
    ("define Group(X, Y) = X Y; level l; »Gruop(A, B) -> X;", "Group?"),
    ("define D = A; level l; »D(A, B) -> X;", "has no parameters"),
    ("define G(X) = X[F=a]; level l; »G(A B) -> X;", "in `G`, only a test on one item"),
    ("define G(C) = A[F=C]; define H(C) = G(C); level l; »H(a+) -> X;", "in `H`, `C` stands for a value of F"),
    ("define G(X) = !X; level l; »G(x=A) -> X;", "the capture `x`"),
    ("define G(L) = [lemma in L]; level l; G(»Days) -> X;", "no list `Days`"),
    ("define G(X, Y) = X »G(X, Y);", "uses itself"),
    ("define G(X) = X »G(X);", "uses itself"),
    ("define G(X, »X) = X;", "given twice"),
    ("define »all(X) = X;", "part of the language"),
    ("define G(X) = X [form~»/(/]; level l; G(A) -> X;", "not a regular expression"),
    ("define G(X) = X X X X X X X X; level l; »G(G(G(G(G(G(G(A))))))) -> X;", "parts"),
    ("feature F = a b; define G(C) = A[F=C]; level l; G(a | »c) -> X;", "not a value"),
    ("feature F = sp=Sing|Plur; level l; A[F=»sp] -> X;", "Sing|Plur?"),
    ("feature F = sg=Sing »sg=Plur;", "given twice"),
    ("feature F = sg=»;", "stands for"),
    ("level l; A B») -> X;", "closes nothing"),
    ("level l; A -> »X\n B -> Y;", "missing `;`"),
    ("level »l\n A -> X;", "missing `;`"),
    ("define D = »A\ndefine E = D;", "missing `;`"),
    ("define D = »A\nlevel l;", "missing `;`"),
    ("show »Case\nlevel l;", "missing `;`"),
    ("level l; A -> »X", "missing `;`"),
    ("level l »A B -> X;", "level option"),
    ("»levle l;", "level?"),
    ("»A -> X; B -> X;", "belongs to a level"),
    ("»D = A B;", "starts with `define`"),
    ("level noun»-phrases;", "cannot hold `-`"),
    ("level l; A »=> X;", "arrow is `->`"),
    ("level l; A »@-> X;", "longest match"),
    ("level l; »“of” -> X;", "straight double quotes"),
    ("level l; A -> X»\u037e", "Greek question mark"),
    ('level l; »"of -> X;', "no closing quote"),
    ("level l; »<NN A -> X;", "no closing `>`"),
    ('level l; »"of"x -> X;', "unknown flags"),
    ("level l; A », B -> X;", "`<,>`"),
    ("level l; A »{2} -> X;", "no space"),
    ("level l; A+»[F=G] -> X;", "before the repeat"),
    ("level l; A»{3,2} -> X;", "at least 3"),
    ("level l; A[F=G »H=I] -> X;", "commas"),
    ("level l; A[»Number[psor]=Sing] -> X;", "quoted"),
    ("level l; [form~»/(/] -> X;", "not a regular expression"),
    ("level l; agree(F A»* B) -> X;", "`:`"),
    ("level l; A -> X || B»;", "`_`"),
    ("level l; A -> X || B _», _ C;", "no commas"),
    ("level l; x=A -> »relable x B;", "relabel?"),
    ("level l; x=A -> »SUBJ(x, x);", "relate SUBJ"),
    ("define D = A »D;", "uses itself"),
    ("define D = »E; define E = D;", "before it is defined"),
    ("define D = A; define »D = B;", "already defined"),
    ("level l; ~»x=A -> X;", "under `~`"),
    ("define D = x=A; level l; A - »D -> X;", "`x` in `D` may not stand to the right of `-`"),
    ("level l; no(»x=A) -> X;", "in `no( )`"),
    ("level l; !A{»x=B} -> X;", "under `!`"),
    ("level l; restrict(A: »x=B _) -> X;", "restrict"),
    ("level l; !(»A B) -> X;", "one item"),
    ('list L = "a b"; level l ignoring »L;', "several words"),
    ("level l; [lemma in »L] -> X;", "no list"),
    ("level l; noun=A -> extend »nuon;", "noun?"),
    ('level l; A -> emit T(a="so {»x}");', "no capture `x`"),
    ("level l; A -> set »x[F=G] || x=B _;", "only read"),
    ("level l; y=A -> relate R(»x, y) unless x=B _;", "after `unless`"),
    ("level l; x=A -> set x[»form=b];", "form"),
    ("level l; x=A -> relate »R(x); relation R(a, b);", "takes 2 arguments, not 1"),
    ("level l; [»R.head] -> X;", "not been declared"),
    ("relation R(a, b); level l; [R.»head] -> X;", "its roles are a, b"),
    ("feature Number = sg pl; level l; [Number=»du] -> X;", "sg, pl"),
    ("level l; A -> X[Number=»gs]; feature Number = sg pl;", "sg?"),
    ('level l; test "a/A" upto »m => "a";', "no level `m`"),
    ('slot s = A as R; frames F = »"go: s t";', "no slot `t`"),
    ("level l; v=A -> fill »F for v;", "no frames"),
    ('slot s = A as R; frames F = "*: s"; level l; P{v=A} -> fill F for »v;', "`inside`"),
    ('include »"missing.cascade";', "no file"),
    ('tagset »"parol";', "parole?"),
    ("level l; A{»1001} -> X;", "1,000"),
    ("level l; (A{1000})»{1000} -> X;", "100,000"),
    ("level l; [form~»/((a{999}){999}){999}/] -> X;", "100,000"),
    ("level l; " + "(" * 100 + "»(A" + ")" * 101 + " -> X;", "100 deep"),
]
WARNINGS = [
    ("level a; P »NP -> PP; level b; N -> NP;", "before the level `b`"),
    ("define D = NP; level a; P »D -> PP; level b; N -> NP;", "NP is used here"),
    ("level a; np: N -> NP; P »NP -> PP;", "before `np` builds it"),
    ("level a in order; P »NP -> PP; N -> NP;", "move that rule up"),
    ("level a inside »NP; A -> B; level b; N -> NP;", "before the level `b`"),
    ("level l; »<DT|PRP$> | <WP|WP$> -> X;", "write <DT|PRP\\$>"),
    ("define Nouns = NN; level l; Nouns NOUN »Nuons -> X;", "Nouns?"),
    ("relation OBJ(a, b); level l; x=A -> relate IOBJ(x, x), relate »Obj(x, x);", "OBJ?"),
    ("level l; (DT | »PRP$) NN -> X;", "<PRP\\$>"),
    ("level l; V »NP-SBJ V -> X;", "<NP-SBJ>"),
    ('level l; »"in front of"i -> X;', '"in"i "front"i "of"i'),
    ("define »D = A;", "unused"),
    ("define G(X, »Y) = X; define H(Y) = G(Y, Y); level l; H(A) -> X;", "unused parameter"),
    ('list »L = "a";', "unused"),
    ("level l; r: A -> X; »r: B -> X;", "`r#2`"),
    ("level l; level »l;", "`l#2`"),
    ("level a; prep=A -> P; level b; p=P -> relate R(p, p.»perp);", "prep?"),
    ("level a; x=A -> set x[»Repxort=Yes]; level b; A[Report=Yes] -> B;", "`Repxort` is set, but never read: Report?"),
    ("level a; A -> P[Role=a]; B -> P[»Rloe=b]; level b; agree(Role: P P) -> Q;", "never read: Role?"),
    ("feature Mood = a b; level a; x=A -> set x[»mood=a];", "never read: Mood?"),
    ('level a; x=A -> set x[»lema="b"];', "never read: lemma?"),
    ("level a; x=A -> set x[Func=S]; level b; A[Func] -> B; C[»Funk] -> D;", "never set: Func?"),
    ("level a; x=A -> set x[F=»Sbuj]; level b; A[F=Subj] -> B;", "`Sbuj` of F is set, but never read: Subj?"),
    ("level a; »LIGHT NOUN -> VG; level b; v=VERB -> relabel v LIGHT;", "write <LIGHT>"),
    ("level a in order; »LIGHT NOUN -> VG; v=VERB -> relabel v LIGHT;", "move that rule up"),
    ("merge »T on b; level l; x=A -> emit T(a=x);", "slot `b`"),
]


@pytest.mark.parametrize(
    ("marked", "words", "severity"), [(*row, "error") for row in ERRORS] + [(*row, "warning") for row in WARNINGS]
)
def test_one_message_at_the_right_place(marked, words, severity):
    checked = analyse(marked.replace("»", ""))
    assert [(one.span.start, one.severity) for one in checked.diagnostics] == [(marked.index("»"), severity)]
    assert words in checked.diagnostics[0].message
    assert (checked.cascade is None) == (severity == "error")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "level a repeat; N -> NP; NP P NP -> NP;",
        "level a in order; N -> NP; P NP -> PP;",
        "level a; DET NOUN -> NP; level b; x=X -> relabel x NOUN;",
        "level a; NUM+ -> NUM;",
        "level a; <VAFIN> N -> VG; level b; v=VVFIN -> relabel v VAFIN;",
        'level a; VAFIN N -> VG; level b; v=VVFIN -> relabel v VAFIN; test "hat/VAFIN" => "hat";',
        "level a; x=A -> set x[F=IObj, G=Abl, H1=a]; x=B -> set x[F=Obj]; level b; A[F=Obj, G=All, H2] -> C;",
        'define D = A | B; level a; D-A | NN$ | PRP $ | "20 000" | [form="ad hoc"] -> X;',
        "level l; " + "(" * 100 + "A" + ")" * 100 + "{1000} -> X;",
    ],
)
def test_no_false_alarm(text):
    assert analyse(text).diagnostics == ()


def test_several_errors_are_reported_with_lines_and_columns():
    checked = analyse("define D = (A;\nlevel l;\n  D -> extend x;\n  B -> ;\n  C -> unwrap y;", "g.cascade")
    assert [str(one.span) for one in checked.diagnostics] == ["g.cascade:1:12", "g.cascade:4:8", "g.cascade:5:15"]


@pytest.mark.parametrize(
    "text",
    [
        "define D0 = A;" + "".join(f"define D{n + 1} = D{n} D{n};" for n in range(60)),
        "define D0 = A;" + "".join(f"define D{n + 1} = (D{n})?;" for n in range(999)),
        "level l; " + "~" * 5000 + "A -> X;",
        "level l; A" + "?" * 5000 + " -> X;",
        "level l; A*" + " & A*" * 5000 + " -> X;",
        "level l; " + "A{" * 5000 + " -> X;",
        "level l; A{" + "9" * 5000 + "} -> X;",
        "define D = (A{1000}){40}; level l;" + "D -> X;" * 100,
        "level l;" + "(;" * 5000,
    ],
    ids=range(9),
)
def test_a_grammar_past_a_limit_is_refused(text):
    checked = analyse(text)
    assert checked.cascade is None
    assert 1 <= len(checked.diagnostics) <= 101


SIGNS = [*'()[]{};;;:,.=~!?*+&|^$-_"<>/#\\\n', "->", "=>", "||", "A", "x", "x=A", "2", '"a"', '"{x}"', "<.*>", "/a/"]
PIECES = [*SIGNS, "level l;", *keywords.STATEMENTS, *keywords.ACTIONS, *keywords.FUNCTIONS, *keywords.PARTICLES]
WHOLE = """relation R ( a , b ) = r ; define D = A[ F = G | H ] ; list L = "a" "b c" ; feature F = G H ; merge T on a ;
slot s = D as R after within 2 agreeing ( F ) else N ; frames V = "*: s" ; tagset "ilsp" ; show F ; tags xpos ;
level l in order inside A ; r : agree ( F : x = D{ y = L }{2} ) -> X [ F = x . F ] ,
fill V for x , emit T ( a = "{y}" ) ,
remove x [ R . a ] , insert M before x || z = A _ if agree ( F : x , z ) ; test "a/A" upto l => "a" relations "" ;"""


@settings(max_examples=250)
@given(st.lists(st.tuples(st.integers(0, 200), st.integers(0, 2), st.sampled_from(PIECES) | st.text(max_size=3))))
def test_any_damage_gives_a_result_or_a_placed_error(edits):
    words = WHOLE.split()
    for at, removed, piece in edits:
        words[at : at + removed] = [piece]
    text = " ".join(words)
    checked = analyse(text)
    assert (checked.cascade is None) == bool(checked.errors)
    assert edits or checked.cascade
    assert all(one.span.line and 0 <= one.span.start <= one.span.end <= len(text) for one in checked.diagnostics)
    assert "".join(piece for _, _, piece in CascadeLexer().get_tokens_unprocessed(text)) == text


def test_check_gives_2_for_errors_and_0_for_warnings(tmp_path, capsys):
    path = tmp_path / "g.cascade"
    path.write_text("define D = A;\n")
    assert run(["check", str(path)]) == 0
    assert capsys.readouterr().out == f"{path}:1:8: warning: unused definition: `D` is never used\n"
    assert run(["check", "--strict", str(path)]) == 1
    path.write_text("level l;\n (A -> X;\n B -> ;")
    assert run(["check", str(path)]) == 2
    assert [line.split(": ")[0] for line in capsys.readouterr().err.splitlines()] == [f"{path}:2:2", f"{path}:3:7"]
    assert run(["check", str(tmp_path / "none.cascade")]) == 2
