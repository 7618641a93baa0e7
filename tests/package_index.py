"""A package index in a folder, with a tiny spaCy and pipeline that pip installs into another folder."""

import os
import zipfile

SPACY = """
from types import SimpleNamespace as Record

def load(name, exclude):
    __import__(name)
    token = Record(pos_="NOUN", tag_="NN", lemma_="", morph=Record(to_dict=dict))
    pipe = lambda texts, batch_size: [[token] * len(text) for text in texts]
    return Record(lang=name[:2], vocab=None, has_pipe=lambda name: False, tokenizer=str.split, pipe=pipe)
"""
DOWNLOAD = "import subprocess, sys\nsys.exit(subprocess.call([sys.executable, '-m', 'pip', 'install', sys.argv[2]]))"
PACKAGES = {
    "spacy": {"__init__": SPACY, "__main__": DOWNLOAD, "tokens": "Doc = lambda vocab, words, sent_starts: words"},
    "de_core_news_sm": {"__init__": ""},
}


def local_index(folder, monkeypatch):
    """Gives its address. pip knows no other index, and what it installs is on the path of new processes."""
    for name, modules in PACKAGES.items():
        page, wheel = folder / "index" / name.replace("_", "-"), f"{name}-3.8-py3-none-any.whl"
        page.mkdir(parents=True)
        (page / "index.html").write_text(f'<!DOCTYPE html><a href="{wheel}">{wheel}</a>')
        with zipfile.ZipFile(page / wheel, "w") as archive:
            for module, text in modules.items():
                archive.writestr(f"{name}/{module}.py", text)
            archive.writestr(f"{name}-3.8.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 3.8\n")
            archive.writestr(f"{name}-3.8.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            archive.writestr(f"{name}-3.8.dist-info/RECORD", "")
    for variable in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(variable)
    address = (folder / "index").as_uri()
    settings = {"CONFIG_FILE": os.devnull, "INDEX_URL": address, "DISABLE_PIP_VERSION_CHECK": "1"}
    for name, value in {**settings, "TARGET": str(folder / "installed")}.items():
        monkeypatch.setenv(f"PIP_{name}", value)
    monkeypatch.setenv("PYTHONPATH", str(folder / "installed"), prepend=os.pathsep)
    monkeypatch.setenv("XDG_DATA_DIRS", str(folder))
    return address
