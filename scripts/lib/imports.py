# SPDX-License-Identifier: MIT
"""Fails if the modules of a Rust crate import each other in a circle.

usage: imports.py CRATE-ROOT...

A folder counts as a whole to those outside it, so two folders may not use each other either.
A module may use its children, and they may use what it declares. Re-exports are followed.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A module's path from the crate's root.
Module = tuple[str, ...]

PATH_START = re.compile(r"(?<![\w:$])(?:crate|super)(?:::super)*::")
USE = re.compile(r"\buse\s+")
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
        if token.isidentifier() or token == "*":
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


def imports(module: Module, files: dict[Module, Path]) -> Iterator[tuple[str, Module]]:
    """Each name that a module's `use` items bring in from this crate, with its path."""
    code = code_of(files[module])
    for start in USE.finditer(code):
        for path in expand((), (token[0] for token in TOKEN.finditer(code, start.end()))):
            target = module
            for part in path[: path.index("as")] if "as" in path else path:
                target = {"crate": (), "super": target[:-1], "self": target}.get(
                    part, (*target, part)
                )
            if path[-1:] == ("*",) and target[:-1] in files:
                for name in re.findall(r"^pub\S* \w+ (\w+)", code_of(files[target[:-1]]), re.M):
                    yield name, (*target[:-1], name)
            elif path and (path[0] in ("crate", "super") or (*module, path[0]) in files):
                yield path[-1], target


def origin(path: Module, re_exports: dict[Module, Module]) -> Module:
    """Where the item is declared that `path` names."""
    for length in range(1, len(path) + 1):
        if (target := re_exports.get(path[:length], path[:length])) != path[:length]:
            return origin(target + path[length:], re_exports)
    return path


def find_circle(root: Path) -> list[str]:
    """The modules of one circle, or none."""
    files = modules(root)
    named = {(*module, name): path for module in files for name, path in imports(module, files)}
    re_exports = {alias: path for alias, path in named.items() if alias not in files}
    graph: dict[str, set[str]] = {}
    for module, file in files.items():
        for used in (origin(path, re_exports) for path in uses(module, file)):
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
