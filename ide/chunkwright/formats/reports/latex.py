"""A document with a `forest` tree for each sentence and a `dependency` diagram of its relations, to copy from."""

import re

from chunkwright.formats.core.nesting import OPEN, WORD, walk
from chunkwright.formats.core.writer import Writer, shown_heads
from chunkwright.formats.inline.brackets import shown_values
from chunkwright.model.sentences import Presentation, Sentence

_FAMILIES = ("Noto Serif", "Times New Roman", "CMU Serif", "FreeSerif", "DejaVu Serif", "Liberation Serif")
"""Each has Greek and Cyrillic letters, which LaTeX's own font lacks. The first that is installed is used."""
FONTS = (
    "\\usepackage{fontspec}\n"
    + "".join(rf"\IfFontExistsTF{{{name}}}{{\setmainfont{{{name}}}}}{{%" + "\n" for name in _FAMILIES)
    + "}" * len(_FAMILIES)
    + "\n\\tracinglostchars=2\n"
)
_HEADER = rf"""% Compile with xelatex or lualatex. To copy into a paper: a tree needs forest, relations tikz-dependency.
\documentclass[multi={{forest,dependency}},border=6pt]{{standalone}}
{FONTS}\usepackage[linguistics]{{forest}}
\usepackage{{tikz-dependency}}
\begin{{document}}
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
        return "\n".join(lines) + "]\n\\end{forest}\n" + _relations(sentence, presentation)


def _relations(sentence: Sentence, presentation: Presentation) -> str:
    """Arcs start at the argument that is declared as `head` or, in gold, is the last; else at the first."""
    if not sentence.relations:
        return ""
    words = r" \& ".join(f"{{{as_text(word.form)}}}".replace(r"\&", r"\symbol{38}") for word in sentence.tokens)
    lines = [r"\begin{dependency}[edge unit distance=2ex]", r"\begin{deptext}[column sep=0.6em]", words + r" \\"]
    lines.append(r"\end{deptext}")
    for relation in sentence.relations:
        declared, args, label = presentation.relations.get(relation.type), relation.args, as_text(relation.type)
        roles = declared.roles[: len(args)] if declared else ()
        head = args[roles.index("head") if "head" in roles else 0 if relation.rule else -1]
        arcs = [rf"\depedge{{{head + 1}}}{{{at + 1}}}{{{label}}}" for at in args if at != head]
        lines += arcs or [rf"\deproot{{{head + 1}}}{{{label}}}"]
    return "\n".join([*lines, r"\end{dependency}", ""])
