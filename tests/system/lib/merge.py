# SPDX-License-Identifier: MIT
"""Applies an overlay with Raspberry Pi parameters to TREE.

Debian does not package the Pi's dtmerge. This stands in for it, after the rules in dtoverlay.c of
raspberrypi/utils at 1117a75. It knows only the kinds of target that our overlay uses, and raises
NotImplementedError for any other.
"""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from devicetree import Node, load, save

WORDS = {
    **dict.fromkeys(["n", "no", "off", "false"], 0),
    **dict.fromkeys(["y", "yes", "on", "true", "down"], 1),
    "up": 2,
}


class BadParameter(Exception):
    pass


def shift(node: Node, places: Node, by: int) -> None:
    for name in places.values:
        for offset in places.cells(name):
            node.set_cell(name, offset, node.cell(name, offset) + by)
    for child in places.children:
        shift(node.at(child.name), child, by)


def link(tree: Node, overlay: Node) -> None:
    """Every label must be in the tree, even one that only a dormant fragment uses."""
    highest = max(node.cell("phandle") for node in tree.walk())
    for node in overlay.walk():
        if "phandle" in node.values:
            node.set_cell("phandle", 0, node.cell("phandle") + highest)
    shift(overlay, overlay.at("__local_fixups__"), highest)
    fixups, symbols = overlay.at("__fixups__"), tree.at("__symbols__")
    for label in fixups.values:
        phandle = tree.at(symbols.texts(label)[0]).cell("phandle")
        for path, name, offset in (place.split(":") for place in fixups.texts(label)):
            overlay.at(path).set_cell(name, int(offset), phandle)


def number(value: str) -> int:
    """As C's strtoull reads it, for which an empty string is 0, or else as a word."""
    for pattern, base in ("0[xX][0-9a-fA-F]+", 16), ("0[0-7]*", 8), ("[1-9][0-9]*", 10):
        if re.fullmatch(rf"\s*[-+]?{pattern}", value):
            return int(value, base) % 2**32
    if value and value not in WORDS:
        raise BadParameter(f"invalid override value '{value}'")
    return WORDS.get(value, 0)


def look_up(table: str, value: str) -> str:
    """An entry with no key is the default, and one with no '=' leaves the value as it is."""
    results: dict[str, str] = {}
    for entry in re.findall(r"((?:'[^']*'|[^,}])*)[,}]", table.removeprefix("{")):
        key, equals, result = entry.partition("=")
        if key and "" in results and results[""] != value:
            raise NotImplementedError("dtmerge compares later keys with the default")
        results.setdefault(key, result.strip("'") if equals else value)
        if key and key == value:
            return results[key]
    if "" not in results:
        raise NotImplementedError("a table with no default, whose error dtmerge counts as fatal")
    return results[""]


def switch_fragment(overlay: Node, target: str, value: str) -> None:
    """Even '+', which has no use for the value, fails on one that is no number."""
    is_awake = {"+": True, "=": number(value) != 0, "!": number(value) == 0}[target[0]]
    body = overlay.at(f"fragment@{target[1:]}").children[0]
    body.name = "__overlay__" if is_awake else "__dormant__"


def set_property(node: Node, target: str, value: str) -> None:
    parts = re.fullmatch(r"([\w,-]+)(\?|:\d+|)(=.+|\{.*\}|)", target)
    if not parts:
        raise NotImplementedError(target)
    name, kind, source = parts.groups()
    if source:
        value = source[1:] if source[0] == "=" else look_up(source, value)
    if kind == "?":
        if number(value):
            node.values[name] = b""
        else:
            node.values.pop(name, None)
    elif kind:
        cell = number(value)
        if name == "reg":
            node.name = f"{node.name.split('@')[0]}@{cell:x}"
        if name != "reg" or name in node.values:
            node.set_cell(name, int(kind[1:]), cell)
    elif "\\" in value:
        raise NotImplementedError("escapes")
    elif name == "name":
        node.name = value
    else:
        node.values[name] = value.encode() + b"\0"


def set_parameter(overlay: Node, parameter: str) -> None:
    """Targets are set in turn, and those before a failure stay set."""
    name, equals, value = parameter.partition("=")
    value = value if equals else "true"
    targets = overlay.at("__overrides__").values.get(name)
    if targets is None:
        raise BadParameter(f"unknown param '{name}'")
    for phandle, target in re.findall(rb"(?s)(....)([^\0]*)\0", targets):
        if node := overlay.by_phandle(int.from_bytes(phandle)):
            set_property(node, target.decode(), value)
        else:
            switch_fragment(overlay, target.decode(), value)


def merge(into: Node, source: Node) -> None:
    into.values |= source.values
    for child in source.children:
        if same := into.child(child.name):
            merge(same, child)
        else:
            into.children.append(child)


def merge_fragments(into: Node, overlay: Node) -> None:
    """Merges the fragments that are awake and whose target is in INTO, and puts them to sleep."""
    for fragment in overlay.children:
        if not fragment.name.startswith("fragment@") or not (body := fragment.child("__overlay__")):
            continue
        if "target" in fragment.values:
            target = into.by_phandle(fragment.cell("target"))
        else:
            target = None if into is overlay else into.at(fragment.texts("target-path")[0])
        if target:
            body.values.pop("phandle", None)
            merge(target, body)
            body.name = "__dormant__"
        elif into is not overlay:
            raise LookupError(f"{fragment.name} has no target")


def apply(tree: Node, overlay: Node, parameters: Sequence[str]) -> list[str]:
    """Carries on past bad parameters, and returns what was wrong with them."""
    errors = []
    link(tree, overlay)
    for parameter in parameters:
        try:
            set_parameter(overlay, parameter)
        except BadParameter as error:
            errors.append(f"{parameter}: {error}")
    merge_fragments(overlay, overlay)
    merge_fragments(tree, overlay)
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path)
    parser.add_argument("overlay", type=Path)
    parser.add_argument("parameters", nargs="*", metavar="NAME[=VALUE]")
    parser.add_argument("--carry-on", action="store_true", help="save despite bad parameters")
    arguments = parser.parse_intermixed_args()
    tree = load(arguments.tree)
    errors = apply(tree, load(arguments.overlay), arguments.parameters)
    if errors and not arguments.carry_on:
        sys.exit(errors[0])
    save(tree, arguments.tree)


if __name__ == "__main__":
    main()
