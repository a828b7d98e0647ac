# SPDX-License-Identifier: MIT
"""Fails if the modules of a Rust crate import each other in a circle.

usage: imports.py CRATE-ROOT...

A folder counts as a whole to those outside it, so two folders may not use each other either.
A module may use its children, and they may use what it declares. Re-exports are not followed.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A module's path from the crate's root.
Module = tuple[str, ...]

PATH_START = re.compile(r"(?<![\w:$])(?:crate|super)(?:::super)*::")
TOKEN = re.compile(r"\w+|::|\S")


def modules(root: Path) -> dict[Module, Path]:
    """The files under a crate's root, by their module."""
    found: dict[Module, Path] = {(): root}
    for file in sorted(root.parent.rglob("*.rs")):
        parts = file.relative_to(root.parent).with_suffix("").parts
        if file != root:
            found[parts[:-1] if parts[-1] == "mod" else parts] = file
    return found


def code_of(file: Path) -> str:
    """The source, without its comments and the tests at its end."""
    source = re.sub(r"//.*", "", file.read_text())
    return re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", source)[0]


def expand(prefix: Module, tokens: Iterator[str]) -> list[Module]:
    """The paths of the use tree that starts the tokens, such as `a::{b, c::d}`."""
    paths: list[Module] = []
    open_groups: list[Module] = []
    path = prefix
    for token in tokens:
        if token.isidentifier():
            path += (token,)
        elif token == "{":
            open_groups.append(path)
        elif token != "::":
            paths.append(path)
            if token == "}" and open_groups:
                open_groups.pop()
            if not open_groups:
                break
            path = open_groups[-1]
    return paths


def uses(module: Module, file: Path) -> Iterator[Module]:
    """What a file names through `crate::` and `super::`."""
    code = code_of(file)
    for start in PATH_START.finditer(code):
        levels_up = start[0].count("super")
        prefix = module[:-levels_up] if levels_up else ()
        yield from expand(prefix, (token[0] for token in TOKEN.finditer(code, start.end())))


def find_circle(root: Path) -> list[str]:
    """The modules of one circle, or none."""
    files = modules(root)
    graph: dict[str, set[str]] = {}
    for module, file in files.items():
        for used in uses(module, file):
            for depth in range(1, min(len(module), len(used)) + 1):
                ours, theirs = module[:depth], used[:depth]
                if ours != theirs:
                    if theirs in files:
                        graph.setdefault("::".join(ours), set()).add("::".join(theirs))
                    break
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return list(reversed(error.args[1]))
    return []


def main() -> int:
    status = 0
    for root in map(Path, sys.argv[1:]):
        if not root.is_file():
            sys.exit(f"{root}: no such file")
        if circle := find_circle(root):
            print(f"{root}: a circle of imports: {' -> '.join(circle)}")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
