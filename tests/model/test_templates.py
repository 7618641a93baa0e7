from chunkwright.model.sentences import Origin, Sentence, Template
from chunkwright.model.templates import merge_templates


def sentence(starts=False, kind="Deal", **slots):
    return Sentence("", (), templates=(Template(kind, tuple(slots.items())),), origin=Origin(starts_document=starts))


def merged(*sentences):
    return [[dict(t.slots) for t in one.templates] for one in merge_templates(sentences, {"Deal": ("who",)})]


def test_the_first_mention_gathers_the_slots_of_later_ones():
    found = merged(sentence(who="Acme", what="", when="May"), sentence(who="ACME", what="mills", when="June"))
    assert found == [[{"who": "Acme", "what": "mills", "when": "May"}], []]


def test_other_keys_types_and_documents_stay_apart():
    sentences = [sentence(who="a"), sentence(who="b"), sentence(kind="Note", who="a"), sentence(True, who="a")]
    sentences += [sentence(who=""), sentence(who="")]
    assert merged(*sentences) == [[dict(one.templates[0].slots)] for one in sentences]


def test_sentences_stream_until_a_template_can_merge():
    source = iter([sentence(kind="Note"), sentence(who="a")])
    next(merge_templates(source, {"Deal": ("who",)}))
    assert len(list(source)) == 1
