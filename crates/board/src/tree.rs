// SPDX-License-Identifier: MIT

//! A device tree in memory, wherever it was read from.

use std::collections::{BTreeMap, HashMap};

/// A board's device tree.
#[derive(Default)]
pub struct Tree {
    /// The root first, and each node before its children.
    entries: Vec<Entry>,
    by_phandle: HashMap<u32, usize>,
}

struct Entry {
    name: String,
    parent: Option<usize>,
    children: Vec<usize>,
    properties: BTreeMap<String, Vec<u8>>,
}

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    tree: &'t Tree,
    pub index: usize,
}

impl Tree {
    /// Returns the new node's index.
    pub(crate) fn add_node(&mut self, parent: Option<usize>, name: String) -> usize {
        let index = self.entries.len();
        self.entries.push(Entry {
            name,
            parent,
            children: Vec::new(),
            properties: BTreeMap::new(),
        });
        if let Some(parent) = parent {
            self.entries[parent].children.push(index);
        }
        index
    }

    pub(crate) fn add_property(&mut self, node: usize, name: String, value: Vec<u8>) {
        self.entries[node].properties.insert(name, value);
        if let Some(phandle) = self.node(node).phandle() {
            self.by_phandle.insert(phandle, node);
        }
    }

    fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }

    pub(crate) fn root(&self) -> Node<'_> {
        self.node(0)
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len()).map(|index| self.node(index))
    }

    pub(crate) fn by_phandle(&self, phandle: u32) -> Option<Node<'_>> {
        self.by_phandle.get(&phandle).map(|&index| self.node(index))
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index]
    }

    pub fn name(self) -> &'t str {
        &self.entry().name
    }

    pub fn path(self) -> String {
        match self.parent() {
            None => "/".into(),
            Some(parent) => format!("{}/{}", parent.path().trim_end_matches('/'), self.name()),
        }
    }

    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|index| self.tree.node(index))
    }

    /// The node itself, then its parent, and so on to the root.
    pub fn ancestry(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let children = self.entry().children.iter();
        children.map(move |&index| self.tree.node(index))
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    pub fn property_names(self) -> impl Iterator<Item = &'t str> {
        self.entry().properties.keys().map(String::as_str)
    }

    pub fn has(self, property: &str) -> bool {
        self.entry().properties.contains_key(property)
    }

    fn bytes(self, property: &str) -> &'t [u8] {
        self.entry().properties.get(property).map_or(&[], |it| it)
    }

    /// Nothing for a property that is missing.
    pub fn cells(self, property: &str) -> impl Iterator<Item = u32> + 't {
        let cells = self.bytes(property).chunks_exact(4);
        cells.map(|it| u32::from_be_bytes([it[0], it[1], it[2], it[3]]))
    }

    pub fn cell(self, property: &str) -> Option<u32> {
        self.cells(property).next()
    }

    /// Nothing for a property that is missing. A string that is not UTF-8 comes out empty.
    pub fn strings(self, property: &str) -> impl Iterator<Item = &'t str> {
        let strings = self.bytes(property).split_inclusive(|&byte| byte == 0);
        strings.map(|it| std::str::from_utf8(it).unwrap_or("").trim_end_matches('\0'))
    }

    pub fn string(self, property: &str) -> Option<&'t str> {
        self.strings(property).next()
    }

    pub fn phandle(self) -> Option<u32> {
        self.cell("phandle").or(self.cell("linux,phandle"))
    }

    /// Whether Linux will use the node, which takes its ancestors too.
    pub fn is_enabled(self) -> bool {
        let mut statuses = self.ancestry().filter_map(|node| node.string("status"));
        statuses.all(|status| matches!(status, "okay" | "ok"))
    }
}
