"""A page that needs no other file: phrases as nested boxes, with each word's readings in its tooltip."""

import zlib

from chunkwright.formats.core import markup, notation
from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.value_lists import show_feats
from chunkwright.formats.core.writer import Writer, shown_heads
from chunkwright.formats.inline.brackets import shown_values
from chunkwright.model.memo import Memo
from chunkwright.model.sentences import Phrase, Presentation, Sentence
from chunkwright.model.words import UNTAGGED, Word

_HEADER = """<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Chunkwright analysis</title>
<style>
:root { color-scheme: light dark; --ink: 30%; }
@media (prefers-color-scheme: dark) { :root { --ink: 75%; } }
body { font: 1rem/2.2 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
section { padding: .6rem 0; border-top: 1px solid #8884; }
h2, ul { margin: 0; font-size: .8rem; font-weight: normal; line-height: 1.6; opacity: .75; }
p { margin: .2rem 0; }
.phrase { display: inline-block; margin: .1em 0; padding: .1em .4em; line-height: 1.5; border-radius: .35em;
  border: 1px solid hsl(var(--hue) 55% 50% / .6); background: hsl(var(--hue) 70% 55% / .12); }
.label { font-size: .7em; font-weight: 600; color: hsl(var(--hue) 70% var(--ink)); user-select: none; }
.head { text-decoration: underline; }
</style>
</head>
<body>
"""


def _word(word: Word) -> str:
    readings = "" if word.readings == UNTAGGED else "\n".join(notation.show_readings([each]) for each in word.readings)
    return f"<span title={markup.attribute(readings)}>{markup.text(word.form)}</span>"


def _opener(phrase: Phrase, presentation: Presentation) -> str:
    hue = zlib.crc32(phrase.label.encode(errors="replace")) % 24 * 15
    title = "\n".join(filter(None, [phrase.rule and f"rule {phrase.rule}", show_feats(phrase.feats)]))
    label = markup.text(phrase.label + shown_values(phrase.feats, presentation.show))
    return (
        f'<span class="phrase" style="--hue: {hue}" title={markup.attribute(title)}><span class="label">{label}</span>'
    )


def _notes(sentence: Sentence) -> str:
    notes = [f"{each.type}({', '.join(sentence.tokens[at].form for at in each.args)})" for each in sentence.relations]
    notes += [f"{each.type}({', '.join(map('='.join, each.slots))})" for each in sentence.templates]
    return "<ul>" + "".join([f"<li>{markup.text(note)}</li>" for note in notes]) + "</ul>\n" if notes else ""


class HtmlWriter(Writer):
    header = _HEADER
    footer = "</body>\n</html>\n"
    prints_templates = True

    def __init__(self) -> None:
        self._words = Memo(_word)

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        heads = shown_heads(sentence, presentation)
        parts = []
        for event, index in walk(sentence):
            if event == WORD:
                word = self._words[sentence.tokens[index]]
                parts.append(f' <span class="head">{word}</span>' if index in heads else f" {word}")
            else:
                parts.append(" " + _opener(sentence.phrases[index], presentation) if event == OPEN else "</span>")
        heading = f"<h2>{markup.text(sentence.id)}</h2>"
        return f'<section>\n{heading}\n<p dir="auto">{"".join(parts).lstrip()}</p>\n{_notes(sentence)}</section>\n'
