"""A text in a legacy encoding is read rightly, or refused with its encoding among the candidates."""

import re

import pytest

from chunkwright.model.errors import InputError
from chunkwright.model.text import read_text_file

WESTERN, CENTRAL = "cp1252 mac-roman cp850", "cp1250 iso-8859-2 cp852 mac-latin2"
TEXTS = {
    "Un été très chaud à Genève, où la forêt brûle.": WESTERN,
    "Le café est fermé.": WESTERN,
    "Elle a été élue.": WESTERN,
    "Il va à Paris.": "cp1252 mac-roman",
    "L’école ouvre à midi.": "cp1252 mac-roman",
    "Die Größe der Äpfel für Müller.": WESTERN,
    "Die Bäume sind schön.": WESTERN,
    "El niño comió jamón en Málaga.": WESTERN,
    "Räven går över ån.": WESTERN,
    "A informação não chegou à estação.": WESTERN,
    "La città è più bella.": WESTERN,
    "Była łąka pełna źdźbeł i żółtych kwiatów.": CENTRAL,
    "Dnes večer půjdeme přes řeku domů.": CENTRAL,
    "A gyűrű az erdőben időzött.": CENTRAL,
    "Çocuğun ışığı söndü, dağ sessiz.": "cp1254",
    "Katė ėjo į mišką ir žiūrėjo.": "cp1257",
    "Кошка спит на большом столе.": "cp1251 koi8-r cp866 mac-cyrillic iso-8859-5",
    "Η γάτα κοιμάται στο σπίτι.": "cp1253 iso-8859-7 cp737 mac-greek",
    "החתול ישן על השולחן הגדול.": "cp1255",
    "القطة تنام على الطاولة.": "cp1256",
    "猫が机の上で寝ている。": "cp932 euc-jp",
    "猫在桌子上睡觉。": "gb18030",
    "고양이가 책상 위에서 잔다.": "cp949",
}


@pytest.mark.parametrize(("text", "encoding"), [(text, name) for text in TEXTS for name in TEXTS[text].split()])
def test_the_right_encoding_is_taken_or_offered(text, encoding, tmp_path):
    (path := tmp_path / "in").write_bytes(data := text.encode(encoding))
    try:
        assert read_text_file(path).text == text
    except InputError as error:
        offered = dict(re.findall(r"([\w-]+) gives “(.*?)”(?:;|$)", str(error)))
        right = [name for name in offered if data.decode(name) == text]
        assert right, offered
        assert all(word in text for word in offered[right[0]].split())


def test_french_in_mac_roman_is_offered_first(tmp_path):
    (path := tmp_path / "in").write_bytes("Un été très chaud à Genève".encode("mac-roman"))
    with pytest.raises(InputError, match=r"--encoding\. mac-roman gives “été très à”"):
        read_text_file(path)
