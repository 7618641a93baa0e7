"""For each format: a small text, what it reads as, and what comes back from a round trip."""

from hypothesis import strategies as st

from chunkwright.formats.core.nesting import nested, outermost
from chunkwright.model.corpus import CorpusBuilder
from chunkwright.model.sentences import Annotation, Marker, Origin, Phrase, Relation, Template
from chunkwright.model.words import Reading, Word

SAMPLES = {
    "tagged": "η/DET[Case=Nom] γάτα/NOUN[Case=Nom|Acc,lemma=γάτα] κοιμάται/VERB\nτο/DET|PRON 1/2/NUM\n",
    "brackets": "[PP on [NP thin ice NP] PP] we skate\n[NP rain NP] falls\n",
    "tagged-brackets": "# sent_id = a\n[NP[Case=Nom,head=1] casa/NOUN roja/ADJ NP] cae/VERB\n",
    "conll": "-DOCSTART- -X- O\n\nThe DT B-NP\ncafé NN I-NP\nshut VBD B-VP\n\nIt PRP B-NP\nrained VBD B-VP\n",
    "conllu": (
        "# newdoc id = d\n# sent_id = s1\n1-2\tzum\t_\t_\t_\t_\t_\t_\t_\t_\n1\tzu\tzu\tADP\t_\t_\t3\tcase\t_\t_\n"
        "2\tdem\tder\tDET\tART\tCase=Dat|Gender=Masc,Neut\t3\tdet\t_\t_\n3\tBüro\tBüro\tNOUN\t_\t_\t0\troot\t_\tA=b\n"
        "3.1\tgeht\t_\tVERB\t_\t_\t_\t_\t_\t_\n\n1\tja\tja\tINTJ\t_\t_\t0\troot\t_\t_\n\n"
    ),
    "jsonl": (
        '{"id": "x", "tokens": [{"form": "το", "readings": [{"tag": "DET", "feats": {"Case": "Nom"}}]}], '
        '"phrases": [{"label": "NP", "start": 0, "end": 1, "feats": [{"Case": "Nom"}]}], "markers": [{"label": "S", '
        '"at": 0, "parent": 0}], "relations": [{"type": "R", "args": [0, 0]}], "templates": [{"type": "T", '
        '"slots": {"a": "b"}}]}\n'
    ),
    "cg3": '"<Dogs>"\n\t"dog" n pl SELECT:3\n;\t"dog" vblex SELECT:3\n"<Zorp>"\n\t"*Zorp"\n"<.>"\n\t"." sent\n',
    "apertium": "^Dogs/dog<n><pl>/dog<vblex>$ [<b>]^gave up/give<vblex><past># up$^./.<sent>$ ^Zorp/*Zorp$\n",
    "peas": (
        '<?xml version="1.0"?>\n<DOCUMENT fichier="a">\n<E id="E1"><constituants><Groupe type="GN" id="G1">\n'
        '<F id="F1">Le</F><F id="F2">blé</F></Groupe><F id="F3">pousse</F></constituants>\n<relations>'
        '<relation type="SUJ-V"><sujet xlink:href="G1"/><verbe xlink:href="F3"/></relation></relations></E>\n'
        "</DOCUMENT>\n"
    ),
    "penn": "=====\n\n[ The/DT mill/NN ]\nturns/VBZ ./. ''/''\n[ It/PRP ]\ncreaks/VBZ\n",
    "table": 'My corpus;;\n;;\nWord;POS;Chunk\nThe;DT;B-NP\ncafé;NN;I-NP\n";";:;O\n;;\nIt;PRP;B-NP\n',
    "treetagger": '<text id="a">\nOwls\tNNS\towl\nhoot\tVBP\t<unknown>\n.\tSENT\t.\nYes\tUH\tyes\n</text>\n',
    "plus": "La^el+DETSG casa+NOUNSG .^.+SENT\n",
    "underscored": "The_DT snake_case_NN hisses_VBZ ._.\nA_DT __SYM\n",
    "trees": (
        "( (S (NP-SBJ-1 (DT The) (NN café))\n  (VP (VBD shut) (NP (-NONE- *-1))) (-LRB- -LRB-)))\n"
        "(ROOT (NP (CD 1\\/2)))\n"
    ),
    "negra": (
        "%% word tag morph edge parent\n#BOT ORIGIN\n0\tnone\n#EOT ORIGIN\n#BOS 7 0 0 0\n"
        "Möwen\tNN\tFem.Nom.Pl\tSB\t500\n,\t$,\t--\t--\t0\nrufen\tVVFIN\t--\tHD\t500\n"
        "laut\tADJD\t*\tMO\t500\tMO\t500 %% a secondary edge\n#500\tS\t--\t--\t0\n#EOS 7\n"
    ),
    "tiger": (
        '<corpus id="c"><body><s id="s1"><graph><terminals>\n<t id="1" word="Möwen" lemma="Möwe" pos="NN" case="Nom"/>'
        '\n<t id="2" word="rufen" lemma="--" pos="VVFIN"/></terminals>\n<nonterminals><nt id="v" cat="VROOT">'
        '<edge idref="n"/></nt><nt id="n" cat="S"><edge label="HD" idref="1"/><edge idref="2"/></nt>\n'
        "</nonterminals></graph></s></body></corpus>\n"
    ),
    "tei": (
        "<TEI><teiHeader><title>No words</title></teiHeader><text>\n"
        '<s><placeName><w pos="PROPN" msd="Case=Nom">Osk</w></placeName><note>no</note>\n'
        '<choice><sic><w>slep</w></sic><corr><w pos="VERB" lemma="sleep">sl<hi>é</hi>pt</w></corr></choice>!</s>\n'
        "</text></TEI>\n"
    ),
    "webanno": (
        "#FORMAT=WebAnno TSV 3.3\n#T_SP=a.POS|PosValue|coarseValue\n#T_SP=a.NamedEntity|identifier|value\n\n\n"
        "#Text=Café_Osk Inn shut\n1-1\t0-8\tCafé\\_Osk\tNNP\tPROPN\t*[1]|*[2]\tORG[1]|LOC[2]\t\n"
        "1-1.1\t0-4\tCafé\t_\t_\t_\t_\t\n1-2\t9-12\tInn\tNNP\t*\t*[1]\tORG[1]\t\n1-3\t13-17\tshut\t_\t_\t_\t_\t\n"
    ),
    "conllu-plus": "# global.columns = FORM UPOS HEAD DEPREL MY:NOTE\nTés\tNOUN\t2\tnsubj\tx\ncool\tVERB\t0\troot\t*\n",
    "conll2009": (
        "1\tTés\t_\tté\tNNS\tNN\t_\t_\t2\t2\tSBJ\tSBJ\t_\t_\tA1\n"
        "2\tcool\tcool\tcool\tVBP\tVBP\tn=p\t_\t0\t0\tROOT\tROOT\tY\tcool.01\t_\n"
    ),
    "mecab": (
        "猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ\n寝\t動詞,自立,*,*,一段,連用形,寝る,ネ,ネ\nEOS\n"
        ",\t名詞,サ変接続,*,*,*,*,*\nEOS\n"
    ),
    "lookup": (
        "cafés\tcafé+N+Pl@P.X.Y@\t0,5\ncafés\tcafé+V\t1.0\n\nzorp\tzorp+?\tinf\n\n.\t.+CLB\t0.0\n\n"
        "icebox\tice+N+Cmp#box+N\t0.0\n\n"
    ),
    "freeling": "Él él PP3MS00 1\nvino venir VMIS3S0 0.6 vino NCMS000 0.4\n\nSí sí RG 1 -\n",
    "text": "Owls hoot and/or screech. Do they sleep?\n",
}


EXPECTED = {
    "tagged": ["η/DET[Case=Nom] γάτα/NOUN[Case=Nom|Acc,lemma=γάτα] κοιμάται/VERB", "το/DET|PRON 1/2/NUM"],
    "brackets": ["[PP on/[] [NP thin/[] ice/[] NP] PP] we/[] skate/[]", "[NP rain/[] NP] falls/[]"],
    "tagged-brackets": ["[NP[Case=Nom,head=1] casa/NOUN roja/ADJ NP] cae/VERB"],
    "conll": ["[NP The/DT café/NN NP] [VP shut/VBD VP]", "[NP It/PRP NP] [VP rained/VBD VP]"],
    "conllu": [
        "zu/ADP[lemma=zu] dem/DET[Case=Dat,Gender=Masc|Neut,lemma=der,xpos=ART] Büro/NOUN[lemma=Büro]",
        "ja/INTJ[lemma=ja]",
    ],
    "jsonl": ["[NP[Case=Nom] το/DET[Case=Nom] NP]"],
    "cg3": ["Dogs/n[pl,lemma=dog] Zorp/[] ./sent[lemma=.]"],
    "apertium": [
        r"Dogs/n[pl,lemma=dog]|vblex[lemma=dog] gave\ up/vblex[past,lemma=give#\ up] ./sent[lemma=.]",
        "Zorp/[]",
    ],
    "peas": ["[GN Le/[] blé/[] GN] pousse/[]"],
    "penn": ["[NP The/DT mill/NN NP] turns/VBZ ./. ''/''", "[NP It/PRP NP] creaks/VBZ"],
    "table": ["[NP The/DT café/NN NP] ;/:", "[NP It/PRP NP]"],
    "treetagger": ["Owls/NNS[lemma=owl] hoot/VBP ./SENT[lemma=.]", "Yes/UH[lemma=yes]"],
    "plus": ["La/DETSG[lemma=el] casa/NOUNSG ./SENT[lemma=.]"],
    "underscored": ["The/DT snake_case/NN hisses/VBZ ./.", "A/DT _/SYM"],
    "trees": ["[S [NP The/DT café/NN NP] [VP shut/VBD VP] (/-LRB- S]", "[NP 1/2/CD NP]"],
    "negra": ["[S[head=3] Möwen/NN[Fem,Nom,Pl] ,/$, rufen/VVFIN laut/ADJD S]"],
    "tiger": ["[S[head=1] Möwen/NN[Case=Nom,lemma=Möwe] rufen/VVFIN S]"],
    "tei": ["[LOC Osk/PROPN[Case=Nom] LOC] slépt/VERB[lemma=sleep] !/[]"],
    "webanno": ["[ORG [LOC Café_Osk/PROPN[xpos=NNP] LOC] Inn/NNP ORG] shut/[]"],
    "conllu-plus": ["Tés/NOUN cool/VERB"],
    "conll2009": ["Tés/NNS[lemma=té] cool/VBP[n=p,lemma=cool]"],
    "mecab": [
        "猫/名詞[lemma=猫,xpos=名詞-一般] 寝/動詞[InflType=一段,InflForm=連用形,lemma=寝る,xpos=動詞-自立]",
        ",/名詞[xpos=名詞-サ変接続]",
    ],
    "lookup": ["cafés/N[Pl,lemma=café]|V[lemma=café] zorp/[] ./CLB[lemma=.]", "icebox/N[ice+=N.Cmp,lemma=box]"],
    "freeling": ["Él/PP3MS00[lemma=él] vino/VMIS3S0[lemma=venir]|NCMS000[lemma=vino]", "Sí/RG[lemma=sí]"],
    "text": ["Owls/[] hoot/[] and/or/[] screech/[] ./[]", "Do/[] they/[] sleep/[] ?/[]"],
}


FORMS = st.text("abγ1 /\\[]|,=<>\"'^$#&+@{_", min_size=1, max_size=5).filter(lambda form: form == form.strip())
NAMES = st.text("ABγ$/|[]\\:=,", min_size=1, max_size=3)
SIMPLE = st.text("ABγ$:", min_size=1, max_size=3)


def feats(names, values):
    return st.dictionaries(names, values, max_size=2).map(lambda pairs: tuple(pairs.items()))


@st.composite
def corpora(draw, names=NAMES, most_readings=3, lemmas=FORMS):
    tuples = feats(names, st.just("") | names.filter(lambda value: "," not in value))
    reading = st.builds(Reading, names, st.just("") | lemmas, tuples, st.just("") | names)
    readings = st.lists(reading, min_size=1, max_size=most_readings, unique=True).map(tuple)
    builder = CorpusBuilder()
    for words in draw(st.lists(st.lists(st.builds(Word, FORMS, readings), min_size=1, max_size=4), max_size=2)):
        place, phrases, start, end = st.integers(0, len(words) - 1), [], 0, len(words)
        for _ in range(draw(st.integers(0, 3))):
            start = draw(st.integers(start, end - 1))
            end = draw(st.integers(start + 1, end))
            each = draw(st.lists(tuples, min_size=1, max_size=2, unique=True))
            phrases.append(Phrase(draw(names), start, end, draw(st.integers(start, end - 1)), "r", tuple(each)))
        relations = (Relation(draw(SIMPLE), (draw(place), draw(place))),)
        gold = Annotation(
            nested(phrases), relations, (Marker("M", draw(place)),), (Template("T", (("a", draw(FORMS)),)),)
        )
        builder.add(words, 0, Origin(f"s{len(builder)}", draw(st.booleans()), gold))
    return builder.build()


def forms(sentence):
    return [word.form for word in sentence.tokens]


def spans(phrases):
    return [(phrase.label, phrase.start, phrase.end) for phrase in phrases]


def columns(sentence):
    words = [(word.form.replace(" ", "_"), word.readings[0].tag) for word in sentence.tokens]
    return words, spans(outermost(sentence.phrases)), sentence.origin.starts_document


def unordered(sentence):
    return [(form, [each._replace(feats=set(each.feats)) for each in readings]) for form, readings in sentence.tokens]


KEPT = {
    "jsonl": (corpora(), lambda sentence: sentence),
    "tagged": (corpora(), lambda sentence: sentence.tokens),
    "tagged-brackets": (corpora(), lambda each: (each.id, each.origin.starts_document, each.tokens, each.phrases)),
    "brackets": (corpora(), lambda sentence: (forms(sentence), spans(sentence.phrases))),
    "conll": (corpora(), columns),
    "conllu": (
        corpora(SIMPLE, 1, FORMS.filter(lambda lemma: lemma != "_")),
        lambda each: (each.id, each.origin.starts_document, unordered(each), each.relations),
    ),
    "cg3": (corpora(SIMPLE), lambda sentence: sentence.tokens),
    "apertium": (corpora(SIMPLE), lambda sentence: sentence.tokens),
    "peas": (corpora(), lambda each: (each.id, forms(each), spans(outermost(each.phrases)), each.relations)),
}
