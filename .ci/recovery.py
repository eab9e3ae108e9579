#!/usr/bin/env python3
"""Usage: recovery.py LUA_EXAMPLE SOURCES MUTANTS [PAIRS [SEED]]

Measures recovery on broken Lua, and fails if a figure misses its target.

MUTANTS holds files named bad_*.lua, each with one mistake. Files with two mistakes are made from
SOURCES: one token is deleted, inserted or replaced in each of two top-level functions, such that
luac5.4 refuses either change alone.
"""
import pathlib
import random
import re
import subprocess
import sys
import tempfile

TOKEN = re.compile(
    r"(?P<comment>--\[(=*)\[.*?\]\2\]|--[^\n]*|#![^\n]*)"
    r"""|\[(=*)\[.*?\]\3\]|(["'])(?:\\.|[^\\])*?\4|[0-9][\w.]*|\w+|\.{2,3}|[<>=~]=|<<|>>|//|::|\S""",
    re.S,
)
FUNCTION = re.compile(r"^(?:local )?function\b[^\n]*\n(?:[ \t][^\n]*\n|\n)*end$", re.M)


def error_places(example, files, *flags):
    """The line and column of each error in each file."""
    run = subprocess.run(
        [example, *flags, *files], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, errors="replace"
    )
    assert run.returncode in (0, 1), run.stderr[-2000:]
    places = {str(file): [] for file in files}
    for path, line, column in re.findall(r"^ *--> (.*):(\d+):(\d+)$", run.stderr, re.M):
        places[path].append((int(line), int(column)))
    return list(places.values())


def is_syntax_error(text):
    luac = subprocess.run(["luac5.4", "-p", "-"], input=text, capture_output=True, text=True, errors="replace")
    return re.search("expected|syntax error", luac.stderr) is not None


def changed(text, *changes):
    for start, end, new in sorted(changes, reverse=True):
        text = f"{text[:start]} {new} {text[end:]}"
    return text


def mistake(rng, text, tokens, function):
    """A change of one token in `function` that is a syntax error."""
    inside = [token for token in tokens if function.start() <= token.start() < function.end()]
    while True:
        token, other = rng.choice(inside), rng.choice(tokens)[0]
        change = (token.start(), token.end(), rng.choice(["", other, f"{other} {token[0]}"]))
        if is_syntax_error(changed(text, change)):
            return change


def plant_pairs(sources, out, count, seed):
    """Writes files with two mistakes. Gives each one's path, and the line of its second function."""
    rng, usable, planted = random.Random(seed), [], []
    for path in sorted(sources.glob("*.lua")):
        text = path.read_text()
        tokens = [token for token in TOKEN.finditer(text) if not token["comment"]]
        starts = {token.start() for token in tokens}
        functions = [function for function in FUNCTION.finditer(text) if function.start() in starts]
        if len(functions) > 1:
            usable.append((text, tokens, functions))
    for number in range(count):
        text, tokens, functions = rng.choice(usable)
        pair = sorted(rng.sample(functions, 2), key=re.Match.start)
        first, second = (mistake(rng, text, tokens, function) for function in pair)
        path = out / f"two_{number}.lua"
        path.write_text(changed(text, first, second))
        planted.append((path, changed(text[: pair[1].start()], first).count("\n") + 1))
    return planted


def main(example, sources, mutants, pairs="300", seed="1"):
    files = sorted(pathlib.Path(mutants).glob("bad_*.lua"))
    plain, recovered, trees = (error_places(example, files, *flags) for flags in ([], ["--recover"], ["--tree"]))
    counts = [len(places) for places in recovered]
    single, mean = counts.count(1) / len(files), sum(counts) / len(files)
    moved = sum(not (a[:1] == b[:1] == c[:1]) for a, b, c in zip(plain, recovered, trees))
    print(f"{len(files)} files with one mistake: one error on {single:.1%}, mean {mean:.3f}, missed {counts.count(0)}")
    print(f"first error not where the plain parser has it: {moved}")

    with tempfile.TemporaryDirectory() as out:
        planted = plant_pairs(pathlib.Path(sources), pathlib.Path(out), int(pairs), int(seed))
        found = error_places(example, [path for path, _ in planted], "--recover")
    # One error must come before the second function, and one in or after it.
    both = sum(len({line >= boundary for line, _ in places}) == 2 for places, (_, boundary) in zip(found, planted))
    several, exactly = sum(len(places) > 1 for places in found), sum(len(places) == 2 for places in found)
    print(
        f"{len(planted)} files with two mistakes: both reported in {both / len(planted):.1%}, "
        f"two or more errors in {several / len(planted):.1%}, exactly two in {exactly / len(planted):.1%}"
    )
    return not (single >= 0.8 and mean <= 1.4 and 0 not in counts and moved == 0 and both >= 0.9 * len(planted))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 3 else __doc__)
