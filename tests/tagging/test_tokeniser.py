import itertools
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkwright.model.errors import InputError
from chunkwright.tagging import languages, tokenise


def cut(text, language=None, **options):
    return " ¶ ".join(" ".join(sentence.forms) for sentence in tokenise(text, language, **options))


CASES = [
    ("en", "Dr. Lee paid $1,200.50 on 3/4/2020. She left.", "Dr. Lee paid $ 1,200.50 on 3/4/2020 . ¶ She left ."),
    ("en", "I can't, and Ann’s cannot.", "I ca n't , and Ann ’s can not ."),
    ("en", "See https://example.org/a_(b)?c=1.", "See https://example.org/a_(b)?c=1 ."),
    ("en", "Ask a.b@example.org!", "Ask a.b@example.org !"),
    ("en", "Pens, ink, etc. The U.S. Navy won.", "Pens , ink , etc. ¶ The U.S. Navy won ."),
    ("en", "J. K. Smith had plan B. It failed.", "J. K. Smith had plan B . ¶ It failed ."),
    ("en", "So do I. Mary said no. See No. 5.", "So do I . ¶ Mary said no . ¶ See No. 5 ."),
    ("en", '"Why?" she asked. "Go." (He went.) Done', '" Why ? " she asked . ¶ " Go . " ¶ ( He went . ) ¶ Done'),
    ("en", "Well... a well-known 5% at 10:30--or -2.5?!", "Well ... a well-known 5 % at 10:30 -- or -2.5 ?!"),
    ("en", "i am sad. you are not; so what", "i am sad . ¶ you are not ; so what"),
    ("en", "1. Open notes.txt", "1. Open notes.txt"),
    ("el", "Ήρθε ο κ. Νίκος; Ναι· μπήκε στο σπίτι.", "Ήρθε ο κ. Νίκος ; ¶ Ναι · μπήκε σ το σπίτι ."),
    ("el", "Τι\u037e Πες ό,τι θες απ' την Ε.Ε. σ’αυτόν.", "Τι \u037e ¶ Πες ό,τι θες απ' την Ε.Ε. σ’ αυτόν ."),
    ("el", "Στην αρχή, το 480 π.Χ. Ο 2ος ΣΤΟΥΣ", "Σ την αρχή , το 480 π.Χ. ¶ Ο 2ος Σ ΤΟΥΣ"),
    ("sv", "Bl.a. EU:s barn- och skolfrågor. Ja.", "Bl.a. EU:s barn- och skolfrågor . ¶ Ja ."),
    ("es", "¿Vino la Sra. Gil del mar? ¡Sí!", "¿ Vino la Sra. Gil de el mar ? ¶ ¡ Sí !"),
    ("es", "Quiso limpiarse, dándoselo a Carlos; oírla.", "Quiso limpiar se , dando se lo a Carlos ; oír la ."),
    ("es", "La muerte firme en parte de los modernos", "La muerte firme en parte de los modernos"),
    ("ru", "Это г. Тверь, т.е. кто-то жил в 1905 г. Он ушёл.", "Это г. Тверь , т.е. кто-то жил в 1905 г. ¶ Он ушёл ."),
    ("fr", "L'ami va-t-il au rendez-vous aujourd'hui ? Oui.", "L' ami va -t-il à le rendez-vous aujourd'hui ? ¶ Oui ."),
    ("fr", "« Qu'il parte. » M. Roy rit.", "« Qu' il parte . » ¶ M. Roy rit ."),
    ("de", "Am 3. Mai kam z. B. er. Es war 1990. Gut.", "An dem 3. Mai kam z. B. er . ¶ Es war 1990 . ¶ Gut ."),
    ("de", "„Geht's?“ Er wurde 12. Die Zeit.", "„ Geht 's ? “ ¶ Er wurde 12 . ¶ Die Zeit ."),
    ("none", "यह घर है। वह 👩‍🔬 है।", "यह घर है । ¶ वह 👩‍🔬 है ।"),
]  # fmt: skip


@pytest.mark.parametrize(("language", "text", "expected"), CASES)
def test_words_and_sentences(language, text, expected):
    assert cut(text, language) == expected
    assert unicodedata.normalize("NFC", cut(unicodedata.normalize("NFD", text), language)) == unicodedata.normalize(
        "NFC", expected
    )


def test_the_language_is_guessed():
    assert cut("Πού είναι; Στο σπίτι.") == "Πού είναι ; ¶ Σ το σπίτι ."
    assert cut("Le chat de l'école dort.") == "Le chat de l' école dort ."
    assert cut("I am at the door; it's shut.") == "I am at the door ; it 's shut ."


def test_lines_paragraphs_and_spaces():
    title, first, second = tokenise("Title\r\n\r\nIt runs\non, here. It\nends.", "english")
    assert [each.line for each in (title, first, second)] == [1, 3, 4]
    assert first.text == "It runs on, here."
    assert cut("One. Two\nthree", by_line=True) == "One . Two ¶ three"


def test_an_endless_text_is_a_stream():
    sentences = tokenise(itertools.repeat("It goes on.\n"))
    assert [sentence.line for sentence in itertools.islice(sentences, 3)] == [1, 2, 3]


def test_a_tagger_may_keep_words_whole():
    assert cut("I don't, you won't", "en", keeps_whole={"don't"}.__contains__) == "I don't , you wo n't"
    assert cut("στο στη", "el", keeps_whole={"στο"}.__contains__) == "στο σ τη"


@given(st.text(st.sampled_from([*"aIAtsn1.'’-,;:?\"()/@ \nσΣ\u0301ßİ"]) | st.characters(), max_size=30), st.data())
def test_no_character_is_lost(text, data):
    sentences = list(tokenise(text, data.draw(st.sampled_from(languages())), keeps_whole=lambda form: form.isalpha()))
    visible = "".join(filter(lambda character: character.isprintable() and character != " ", text))
    forms = [form for sentence in sentences for form in sentence.forms]
    assert all(forms)
    assert "".join(filter(str.isprintable, "".join(forms))) == visible


def test_the_users_lists_add_and_remove(tmp_path, monkeypatch):
    monkeypatch.setattr("chunkwright.tagging.conventions.user_folder", lambda: tmp_path)
    (tmp_path / "spanish.txt").write_text("[titles]\nCmdte  # a rank\n[splits]\n!del\n", encoding="utf-16")
    assert cut("El Cmdte. Gil del mar al sur", "es") == "El Cmdte. Gil del mar a el sur"
    path = tmp_path / "mine.txt"
    path.write_text("version 1\ninclude english\n[clitics]\n!n't\n")
    assert cut("Mr. Li's don't", str(path)) == "Mr. Li 's don't"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version 2", ":1:1: these lists are of version 2"),
        ("Dr.", ":1:1: an entry needs a section"),
        ("\n[abbrevs]", ":2:1: no section is called"),
        ("[splits]\ndel de el", ":2:1: a split is"),
        ("[stops]\n;;", ":2:1: .stops. lists single"),
        ("include klingon", ":1:1: there are no lists for klingon"),
    ],
)
def test_broken_lists(tmp_path, text, message):
    (tmp_path / "lists.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        tokenise("", str(tmp_path / "lists.txt"))


def test_an_unknown_language_lists_the_known():
    with pytest.raises(InputError, match="english, french, german, greek"):
        tokenise("", "englsh")


def test_a_home_that_cannot_be_entered_has_no_lists(monkeypatch):
    def glob(self, pattern):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("chunkwright.tagging.conventions.user_folder", type("Closed", (), {"glob": glob}))
    assert "english" in languages()
    assert cut("Dr. Lee left.", "en") == "Dr. Lee left ."
