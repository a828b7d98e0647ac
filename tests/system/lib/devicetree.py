# SPDX-License-Identifier: MIT
"""A compiled device tree as nodes that can be changed and saved."""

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
            child = node.child(name)
            if child is None:
                raise LookupError(f"no node {path}")
            node = child
        return node

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def by_phandle(self, phandle: int) -> "Node | None":
        wanted = phandle.to_bytes(4)
        return next((node for node in self.walk() if node.values.get("phandle") == wanted), None)

    def cell(self, name: str, offset: int = 0) -> int:
        return int.from_bytes(self.values.get(name, b"")[offset : offset + 4])

    def cells(self, name: str) -> list[int]:
        return [self.cell(name, offset) for offset in range(0, len(self.values[name]), 4)]

    def set_cell(self, name: str, offset: int, number: int) -> None:
        old = self.values.get(name, b"").ljust(offset, b"\0")
        self.values[name] = old[:offset] + number.to_bytes(4) + old[offset + 4 :]

    def texts(self, name: str) -> list[str]:
        return self.values[name].decode().split("\0")[:-1]


def load(file: Path) -> Node:
    return read(libfdt.Fdt(file.read_bytes()), 0)


def save(tree: Node, file: Path) -> None:
    out = libfdt.FdtSw()
    out.finish_reservemap()
    write(out, tree)
    file.write_bytes(out.as_fdt().as_bytearray())


def read(fdt: libfdt.Fdt, offset: int) -> Node:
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
