"""What is typed against what the engine is given."""

import pickle

import pytest

from chunkwright.language import analyse, compile_text
from chunkwright.language import patterns as p
from chunkwright.language import rules as r
from chunkwright.model.sentences import RelationType

A, B, C = (p.One(p.Category(name)) for name in "ABC")
ANY = p.Repeat(p.One(p.Always()), 0, None)


def rule(text, before=""):
    return compile_text(f"{before} level l; {text};").rules[0]


def pattern(text, before=""):
    return rule(f"{text} -> X", before).pattern


def one_of(attribute, *texts, flags=""):
    return p.OneOf(attribute, frozenset(texts), flags)


@pytest.mark.parametrize(
    ("text", "test"),
    [
        ("<NN.*>", p.Category("NN.*", True)),
        ("<PRP$>", p.Category("PRP$", True)),
        ("<-LRB->", p.Category("-LRB-")),
        ("<(a>", p.Category("(a")),
        ("<\\<sem\\>>", p.Category("\\<sem>", True)),
        *[(f"<{sign}>", p.Category(sign)) for sign in '.#(;">*\\'],
        ("संज्ञा", p.Category("संज्ञा")),
        ('"ΜΈΛΙ"ai', p.AllOf((p.IsWord(), one_of("form", "μελι", flags="ia")))),
        ('"me\u0301"', p.AllOf((p.IsWord(), one_of("form", "m\u00e9")))),
        ('"a" | "#"', p.AllOf((p.IsWord(), one_of("form", "a", "#")))),
        ('"\\""', p.AllOf((p.IsWord(), one_of("form", '"')))),
        ("[Case=Nom|Acc, Person=3]", p.AllOf((one_of("Case", "Nom", "Acc"), one_of("Person", "3")))),
        ("[Case!=Gen]", p.Not(one_of("Case", "Gen"))),
        ("[!Case]", p.Not(p.Has("Case"))),
        ('["Number[psor]"=Sing]', one_of("Number[psor]", "Sing")),
        ('[lemma="Be"i]', one_of("lemma", "be", flags="i")),
        ("[form!~/έ#.*/a]", p.Not(p.Like("form", "ε#.*", "a"))),
        ("!A[F]", p.Not(p.AllOf((A.test, p.Has("F"))))),
        ("all(A)", p.Not(p.SomeReading(p.Not(A.test)))),
        ("no(A | B)", p.Not(p.SomeReading(p.AnyOf((A.test, B.test))))),
        (". - A", p.Not(A.test)),
        ("A{x=B}[F]", p.AllOf((A.test, p.Children(p.Capture("x", B)), p.Has("F")))),
    ],
)
def test_one_item(text, test):
    assert pattern(text) == p.One(test)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A [F]", p.Sequence((A, p.One(p.Has("F"))))),
        ("A{2} B{2,} C{2,4}", p.Sequence((p.Repeat(A, 2, 2), p.Repeat(B, 2, None), p.Repeat(C, 2, 4)))),
        ("x=A+ B", p.Sequence((p.Capture("x", p.Repeat(A, 1, None)), B))),
        ("~A* B", p.Sequence((p.Complement(p.Repeat(A, 0, None)), B))),
        ("!A?", p.Repeat(p.One(p.Not(A.test)), 0, 1)),
        ("A B - C | A", p.Either((p.Both(p.Sequence((A, B)), p.Complement(C)), A))),
        ("A | B C | C", p.Either((A, p.Sequence((B, C)), C))),
        ("x=A | B", p.Either((p.Capture("x", A), B))),
        ("^ contains(A) $", p.Sequence((p.Edge(False), ANY, A, ANY, p.Edge(True)))),
        ("restrict(A: B _)", p.Complement(p.Sequence((p.Complement(p.Sequence((ANY, B))), A, ANY)))),
        ("agree(F G: A free(B))", p.Agree(("F", "G"), p.Sequence((A, p.Free(B))))),
    ],
)
def test_operators_bind_in_the_documented_order(text, meaning):
    assert pattern(text) == meaning


def test_a_definition_of_one_item_stands_wherever_one_item_can():
    defined = "define D = A | B;"
    for shape in ("!{}", "{}[F=G]", "some({})"):
        assert pattern(shape.format("D"), defined) == pattern(shape.format("(A | B)"))
    level = compile_text(f"{defined} level l ignoring D repeat inside A | B in order;").levels[0]
    assert level.inside == level.ignoring == p.AnyOf((A.test, B.test))
    assert (level.repeat, level.in_order, level.everywhere) == (True, True, False)


def test_a_list_is_split_by_length_and_flags():
    made = 'list L = "a" "B  c"i;'
    forms = p.AnyOf((one_of("form", "a"), p.OneOf("form", frozenset({"b c"}), "i")))
    single = p.One(p.AllOf((p.IsWord(), forms)))
    assert pattern("L", made) == p.Either((p.Entries(frozenset({("b", "c")}), "i"), single))
    assert pattern("[lemma in L]", made).test == p.AnyOf((one_of("lemma", "a"), one_of("lemma", "b c", flags="i")))


def test_keywords_are_ordinary_names_elsewhere():
    cascade = compile_text("level level; test: list no -> X; list NOUN -> show; level: if -> X || unless _ if;")
    assert [rule.name for rule in cascade.rules] == ["test", "level.2", "level"]
    assert cascade.rules[1].pattern.parts[0] == p.One(p.Category("list"))
    assert cascade.rules[2].contexts == (r.Context(p.One(p.Category("unless")), p.One(p.Category("if"))),)


X = r.Ref("x")


@pytest.mark.parametrize(
    ("text", "action"),
    [
        ("NP[F=a|b, G=x.G]", r.Group("NP", None, (("F", ("a", "b")), ("G", r.Ref("x", ("G",)))))),
        ('group x as "NP-SBJ"', r.Group("NP-SBJ", X)),
        ("set x[F=x]", r.Set(X, (("F", ("x",)),))),
        ('set x[lemma="{x.lemma} {{up}}"]', r.Set(X, (("lemma", r.Text((r.Ref("x", ("lemma",)), " {up}"))),))),
        ("unset x[F, G]", r.Unset(X, ("F", "G"))),
        ("relabel x <PRP$>", r.Relabel(X, "PRP$")),
        ("remove x B", r.Remove(X, B.test)),
        ("insert S after unless _ A", r.Insert("S", True)),
        ("unrelate R(x, x.x)", r.Relate("R", (X, r.Ref("x", ("x",))), True)),
        ('emit T(a=x, b="by {x}")', r.Emit("T", (("a", r.Text((X,))), ("b", r.Text(("by ", X)))))),
    ],
)
def test_actions(text, action):
    assert rule(f"x=A -> {text}").actions == (action,)


def test_conditions():
    made = rule("v=A -> relate R(s, v) || s=B _ unless _ C if agree(F G: s, v)")
    assert made.contexts == (r.Context(p.Capture("s", B), None), r.Context(None, C, True))
    assert made.agreements == (r.IfAgree(("F", "G"), ("s", "v")),)


def test_declarations_reach_the_cascade():
    cascade = compile_text(
        """relation R(dependent, head) = nsubj:pass; show Case head; merge T on a;
        level l; x=[!R.head] -> emit T(a=x);
        test "a/A" "b\\/c/B" upto l => "a b/c" relations "" templates "T(a=\\"a\\")";"""
    )
    assert cascade.presentation.relations == {"R": RelationType(("dependent", "head"), "nsubj:pass")}
    assert (cascade.presentation.show, cascade.presentation.show_head) == (("Case",), True)
    assert cascade.presentation.template_keys == {"T": ("a",)}
    assert cascade.rules[0].pattern.body == p.One(p.Not(p.Role("R", 1)))
    assert cascade.examples == (r.Example("a/A b\\/c/B", "a b/c", "", None, 'T(a="a")', "l"),)
    assert pickle.loads(pickle.dumps(cascade)) == cascade


def test_symbols_survive_errors():
    text = "define D = A;\nlevel l;\n  r: x=D -> relabel x B;\n  bad: D ( -> X;\n  y=B -> C;"
    checked = analyse(text)
    found = [(s.kind, s.name, s.span.line, s.is_definition, s.scope) for s in checked.symbols]
    assert checked.cascade is None
    assert {
        ("define", "D", 1, True, ""),
        ("define", "D", 3, False, ""),
        ("capture", "x", 3, False, "r"),
        ("label", "B", 3, True, ""),
        ("rule", "bad", 4, True, ""),
        ("capture", "y", 5, True, "l.3"),
    } <= set(found)
    named = next(symbol for symbol in checked.symbols if symbol.name == "r")
    assert text[named.statement.start : named.statement.end] == "r: x=D -> relabel x B;"


def test_a_capture_inside_a_text_has_its_own_place():
    text = 'level l; who=A -> emit T(a="\\"so\\" {who}");'
    assert [text[s.span.start : s.span.end] for s in analyse(text).symbols if s.kind == "capture"] == ["who", "who"]
