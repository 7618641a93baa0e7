"""A document with a `forest` tree for each sentence, to compile or to copy from."""

import re

from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.writer import Writer, shown_heads
from chunkwright.formats.inline.brackets import shown_values
from chunkwright.model.sentences import Presentation, Sentence

_HEADER = r"""% Compile with xelatex or lualatex. A paper into which you copy a tree needs the forest package.
\documentclass[multi=forest,border=6pt]{standalone}
\usepackage{fontspec}
\IfFontExistsTF{Noto Serif}{\setmainfont{Noto Serif}}{\IfFontExistsTF{Times New Roman}{\setmainfont{Times New Roman}}{}}
\usepackage[linguistics]{forest}
\begin{document}
"""
_NAMED = {"\\": "backslash", "^": "asciicircum", "~": "asciitilde", "<": "less", ">": "greater", "|": "bar"}
_NAMED |= {'"': "quotedbl"}
_PLAIN = {ord(sign): rf"\text{name}{{}}" for sign, name in _NAMED.items()}
_PLAIN |= {ord(sign): "\\" + sign for sign in "#$%&_{}"} | dict.fromkeys([*range(32), 127], " ")


def as_text(text: str) -> str:
    """Text that LaTeX prints as it is. Hyphens and quotes are kept from joining, which in LuaTeX takes a box."""
    return re.sub(r"-(?=-)|[`!?](?=`)|'(?=')|,(?=,)", r"\g<0>\\mbox{}", text.translate(_PLAIN))


class LatexWriter(Writer):
    header = _HEADER
    footer = "\\end{document}\n"

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        heads = shown_heads(sentence, presentation)
        lines, depth = [f"% Sentence {as_text(sentence.id)}", r"\begin{forest}", "[S"], 1
        for event, index in walk(sentence):
            if event == WORD:
                form, readings = sentence.tokens[index]
                text = rf"\textbf{{{as_text(form)}}}" if index in heads else as_text(form)
                leaf, tags = f"[{{{text}}}, tier=word]", "/".join(dict.fromkeys(each.tag for each in readings))
                lines.append("  " * depth + (f"[{{{as_text(tags)}}} {leaf}]" if tags else leaf))
            elif event == OPEN:
                phrase = sentence.phrases[index]
                lines.append(
                    "  " * depth + f"[{{{as_text(phrase.label + shown_values(phrase.feats, presentation.show))}}}"
                )
                depth += 1
            else:
                lines[-1] += "]"
                depth -= 1
        return "\n".join(lines) + "]\n\\end{forest}\n"
