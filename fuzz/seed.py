#!/usr/bin/env python3
"""Fills corpus/ from the repository's samples, and from files of the directories named."""

import hashlib
import re
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
LONGEST = 1024
GRAMMAR = re.compile(r"^( *)(?:ll1::)?grammar! \{\n(.*?)^\1\}", re.S | re.M)
RAW_STRING = re.compile(r'r(#+)"(.*?)"\1', re.S)


def add(target, data):
    directory = HERE / "corpus" / target
    directory.mkdir(parents=True, exist_ok=True)
    (directory / hashlib.sha1(data).hexdigest()).write_bytes(data)


def pieces(data):
    """A short file whole, or else its start and a few of its top-level paragraphs."""
    yield data[:LONGEST]
    if len(data) > LONGEST:
        short = [piece for piece in re.split(rb"\n\n(?=\S)", data) if len(piece) <= LONGEST]
        yield from short[:: len(short) // 8 + 1]


def grammars(text):
    yield from (body for _, body in GRAMMAR.findall(text))
    for _, body in RAW_STRING.findall(text):
        if re.search(r"\b(rule|token) \w+.* =", body):
            yield body if re.search(r"\bgrammar \w+", body) else "grammar g; " + body


own = ["docs", "examples", "tests", "ll1-cli/tests", "ll1-check/tests"]
for root in [HERE.parent / name for name in own] + [Path(name) for name in sys.argv[1:]]:
    for file in filter(Path.is_file, root.rglob("*")):
        if file.suffix in (".bnf", ".graphql", ".json", ".lua"):
            for piece in pieces(file.read_bytes()):
                add(file.suffix[1:], piece)
        elif file.suffix in (".ebnf", ".g4", ".y", ".yy"):
            add("notations", file.read_bytes()[: 4 * LONGEST])
        elif file.suffix in (".md", ".rs"):
            for body in grammars(file.read_text(encoding="utf-8")):
                add("grammar", re.sub(r"^ +", "", body, flags=re.M).encode())
