"""One filled template a line, after the name of its sentence and a tab."""

from chunkwright.formats.core.writer import Writer
from chunkwright.language.printing import quote_text
from chunkwright.model.sentences import Presentation, Sentence, Template


def show_template(template: Template) -> str:
    """As a test expects it: `Reply(text="Go on.")`."""
    return f"{template.type}({', '.join(f'{name}={quote_text(text)}' for name, text in template.slots)})"


class TemplatesWriter(Writer):
    prints_templates = True

    def sentence(self, sentence: Sentence, presentation: Presentation) -> str:
        name = " ".join(sentence.id.split())
        return "".join([f"{name}\t{show_template(template)}\n" for template in sentence.templates])
