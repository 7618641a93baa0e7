"""Small texts in every format, and short ways to look at what was read."""

import io

from chunkwright.formats import show, write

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
    "text": "Owls hoot and/or screech. Do they sleep?\n",
}


def written(batch, format):
    out = io.StringIO()
    write([batch], format, out)
    return out.getvalue()


def lines(corpus):
    """Each sentence with its tags and phrases."""
    return [show(sentence, "tagged-brackets").split("\n")[-1] for sentence in corpus]
