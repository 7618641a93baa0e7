"""Small treebanks for tests."""


def treebank(*sentences):
    """CoNLL-U from words written as form/tag/head/label."""
    lines = []
    for number, sentence in enumerate(sentences, 1):
        words = [word.split("/") for word in sentence.split()]
        lines.append(f"# sent_id = story-{number}")
        for at, (form, tag, head, label) in enumerate(words, 1):
            lines.append("\t".join([str(at), form, form, tag, "_", "_", head, label, "_", "_"]))
        lines.append("")
    return "\n".join(lines) + "\n"
