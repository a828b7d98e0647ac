# SPDX-License-Identifier: MIT
"""merge.py TREE OVERLAY [NAME=VALUE...]: applies an overlay with Raspberry Pi parameters to TREE.

Debian does not package the Pi's dtmerge. This stands in for it, and knows only the kinds of
parameter that our overlay uses: strings, cells, lookups, removing a property, waking a fragment.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import libfdt  # type: ignore


class Node:
    def __init__(self, name: str) -> None:
        self.name = name
        self.values: dict[str, bytes] = {}
        self.children: list[Node] = []

    def child(self, name: str) -> "Node | None":
        return next((child for child in self.children if child.name == name), None)

    def at(self, path: str) -> "Node":
        node = self
        for name in filter(None, path.split("/")):
            node = node.child(name) or sys.exit(f"no node {path}")
        return node

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def get(self, name: str, offset: int = 0) -> int:
        return int.from_bytes(self.values.get(name, b"")[offset : offset + 4])

    def put(self, name: str, offset: int, number: int) -> None:
        old = self.values.get(name, b"").ljust(offset, b"\0")
        self.values[name] = old[:offset] + number.to_bytes(4) + old[offset + 4 :]

    def texts(self, name: str) -> list[str]:
        return self.values[name].decode().split("\0")[:-1]


def read(fdt: libfdt.Fdt, offset: int = 0) -> Node:
    node = Node(fdt.get_name(offset))
    at = fdt.first_property_offset(offset, libfdt.QUIET_NOTFOUND)
    while at >= 0:
        value = fdt.get_property_by_offset(at)
        node.values[value.name] = bytes(value)
        at = fdt.next_property_offset(at, libfdt.QUIET_NOTFOUND)
    at = fdt.first_subnode(offset, libfdt.QUIET_NOTFOUND)
    while at >= 0:
        node.children.append(read(fdt, at))
        at = fdt.next_subnode(at, libfdt.QUIET_NOTFOUND)
    return node


def write(out: libfdt.FdtSw, node: Node) -> None:
    with out.add_node(node.name):
        for name, value in node.values.items():
            out.property(name, value)
        for child in node.children:
            write(out, child)


def shift(node: Node, places: Node, by: int) -> None:
    for name, offsets in places.values.items():
        for i in range(0, len(offsets), 4):
            offset = places.get(name, i)
            node.put(name, offset, node.get(name, offset) + by)
    for child in places.children:
        shift(node.at(child.name), child, by)


def link(tree: Node, overlay: Node) -> None:
    highest = max(node.get("phandle") for node in tree.walk())
    for node in overlay.walk():
        if "phandle" in node.values:
            node.put("phandle", 0, node.get("phandle") + highest)
    shift(overlay, overlay.at("__local_fixups__"), highest)
    fixups = overlay.at("__fixups__")
    for label in fixups.values:
        phandle = tree.at(tree.at("__symbols__").texts(label)[0]).get("phandle")
        for path, name, offset in (place.split(":") for place in fixups.texts(label)):
            overlay.at(path).put(name, int(offset), phandle)


def by_phandle(phandle: int, *trees: Node) -> Node:
    return next(node for tree in trees for node in tree.walk() if node.get("phandle") == phandle)


def override(overlay: Node, phandle: int, target: str, value: str) -> None:
    if phandle == 0:
        overlay.at(f"fragment@{target.removeprefix('+')}").children[0].name = "__overlay__"
        return
    node = by_phandle(phandle, overlay)
    if target.endswith("?=0"):
        del node.values[target.removesuffix("?=0")]
        return
    target, _, lookup = target.partition("{")
    if lookup:
        table = {key: to.strip("'") for key, to in re.findall(r"(\w*)=('[^']*'|[^,}]*)", lookup)}
        value = table.get(value) or table.get("") or sys.exit(f"no match for {value}")
    name, _, offset = target.partition(":")
    if not offset:
        node.values[name] = value.encode() + b"\0"
        return
    if name == "reg":
        node.name = f"{node.name.split('@')[0]}@{int(value, 0):x}"
    if name != "reg" or name in node.values:
        node.put(name, int(offset), int(value, 0))


def merge(into: Node, source: Node) -> None:
    into.values |= {name: value for name, value in source.values.items() if name != "phandle"}
    for child in source.children:
        if same := into.child(child.name):
            merge(same, child)
        else:
            into.children.append(child)


def main(tree_file: str, overlay_file: str, *parameters: str) -> None:
    tree, overlay = (
        read(libfdt.Fdt(Path(file).read_bytes())) for file in (tree_file, overlay_file)
    )
    link(tree, overlay)
    for name, _, value in (parameter.partition("=") for parameter in parameters):
        for phandle, target in re.findall(
            rb"(?s)(....)([^\0]*)\0", overlay.at("__overrides__").values[name]
        ):
            override(overlay, int.from_bytes(phandle), target.decode(), value)
    for fragment in overlay.children:
        if fragment.name.startswith("fragment@") and (body := fragment.child("__overlay__")):
            if "target" in fragment.values:
                merge(by_phandle(fragment.get("target"), tree), body)
            else:
                merge(tree.at(fragment.texts("target-path")[0]), body)
    out = libfdt.FdtSw()
    out.finish_reservemap()
    write(out, tree)
    Path(tree_file).write_bytes(out.as_fdt().as_bytearray())


main(*sys.argv[1:])
