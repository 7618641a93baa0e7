"""Tables and figures for a paper."""

import csv
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from chunkwright.gui.debugger.views import VIEWS
from chunkwright.gui.exporting.inks import luminance, paper_inks
from tests.gui.debugging import show_view
from tests.gui.driving import answer, keys, pick_file, settle, type_text
from tests.gui.regressing import GOLD, GRAMMAR, opened, turn_to

LONG_WORD, LONG_LABEL = (
    "Donaudampfschifffahrtsgesellschaftskapitänsmützenabzeichenfabrik",
    "A_LABEL_THAT_GOES_ON_AND_ON_AND_ON_AND_ON",
)
LABELS = ["NP", "AP", "ADJP", "VP", "VG", *(f"L{number}" for number in range(25))]


def export(window, path):
    pick_file(path)
    keys(window.session, window, "Ctrl+Shift+X")


@pytest.mark.parametrize(("name", "start"), [("a.pdf", b"%PDF"), ("a.SVG", b"<?xml"), ("a.png", b"\x89PNG")])
def test_a_figure_is_what_its_name_says(window, load, tmp_path, name, start):
    load()
    keys(window.session, window, "Ctrl+2")
    export(window, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_name_of_another_kind_is_refused(window, load, tmp_path):
    load()
    seen = answer("OK")
    opened(window, "debugger").export_to(tmp_path / "a.eps")
    assert "must end in .pdf, .svg or .png" in seen[0]
    concordance = opened(window, "concordance")
    concordance.search_for("NP")
    settle(window.session)
    seen = answer("OK")
    concordance.export_to(tmp_path / "a.xlsx")
    settle(window.session)
    assert "must end in .csv, .tsv or .tex" in seen[0] and not list(tmp_path.glob("a.*"))


@pytest.mark.parametrize("view", VIEWS)
def test_a_figure_has_whole_labels(window, load, tmp_path, view):
    grammar = f"level a_level_with_quite_a_long_name; n={LONG_LABEL}_TAG v=V"
    grammar += f" -> relate {LONG_LABEL}(n, v), group n as {LONG_LABEL};"
    load(grammar, f"{LONG_WORD}/{LONG_LABEL}_TAG b/V\n")
    debugger = opened(window, "debugger")
    show_view(window.session, debugger, view)
    debugger.export_to(tmp_path / "a.svg")
    settle(window.session)
    written = " ".join(it.text or "" for it in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text"))
    assert LONG_LABEL in written and "…" not in written and (LONG_WORD in written or view == "Automaton")


def test_labels_differ_in_colour_and_on_paper_in_grey_too(window, session, load):
    grammar = "level a;" + "".join(f"T{number} -> {label};" for number, label in enumerate(LABELS))
    load(grammar, " ".join(f"w/T{number}" for number in range(len(LABELS))) + "\n")
    for mode in ("dark", "light"):
        session.theme.apply(mode)
        assert len({session.theme.label_color(label).name() for label in LABELS}) == len(LABELS)
    inks = paper_inks(opened(window, "debugger").canvas.picture, session.theme)
    greys = sorted(luminance(inks[f"fill:{label}"]) for label in LABELS)
    assert all(lighter - darker > 0.003 for darker, lighter in pairwise(greys))
    assert all((luminance(inks[f"fill:{it}"]) + 0.05) / (luminance(inks[f"ink:{it}"]) + 0.05) >= 4.5 for it in LABELS)


@pytest.mark.parametrize(
    ("page", "rows"),
    [
        (
            "Scores",
            [["Label", "P", "R", "F", "Found", "Wrong", "Missed"], ["All labels", 80.0, 88.89, 84.21, 10, 2, 1]],
        ),
        ("Confusion", [["", "AP", "NP", "PP", "(none)"], ["AP", 2, "", "", ""]]),
        ("Errors", [["Sentence", "Error", "Words", "What happened", "Rule"]]),
    ],
)
def test_a_table_is_written_with_numbers_as_numbers(window, load, tmp_path, page, rows):
    load(GRAMMAR, GOLD, "gold.brackets")
    panel = opened(window, "regression")
    turn_to(panel, page)
    panel.setFocus()
    export(window, tmp_path / "table.csv")
    with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as stream:
        written = list(csv.reader(stream, quoting=csv.QUOTE_NONNUMERIC))
    assert written[: len(rows)] == rows and len(written) > 3


def test_links_are_left_out_of_the_errors_wherever_they_stand(window, load, tmp_path):
    load(GRAMMAR, GOLD, "gold.brackets")
    panel = opened(window, "regression")
    turn_to(panel, "Errors")
    window.docks.toggle_maximised(window.docks.by_name["regression"])
    settle(window.session)
    panel.errors.errors.setFocus()
    export(window, tmp_path / "errors.csv")
    with (tmp_path / "errors.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert next(csv.reader(stream)) == ["Sentence", "Error", "Words", "What happened", "Rule", "Context"]


@pytest.mark.parametrize("name", ["coverage", "concordance"])
def test_words_stay_text_in_a_table(window, load, tmp_path, name):
    load("level a; N -> NP;", "=1+1/V 50%_&/V \\\\input/V\n")
    panel = opened(window, name)
    if name == "concordance":
        type_text(panel.pattern, "V+\n")
        settle(window.session)
    panel.setFocus()
    export(window, tmp_path / "table.tex")
    written = (tmp_path / "table.tex").read_text(encoding="utf-8")
    assert r"=1+1 50\%\_\& \textbackslash{}input" in written and written.endswith("\\end{document}\n")
