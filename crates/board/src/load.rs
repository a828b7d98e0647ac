// SPDX-License-Identifier: MIT

//! Reads a tree from a `.dtb` file, or from a folder such as the running system's.

use crate::tree::Tree;
use dtb::{Reader, StructItem};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// Where Linux shows the tree that it booted with. Unlike `/sys/firmware/fdt`, it needs no root.
pub const RUNNING_TREE: &str = "/sys/firmware/devicetree/base";
/// Twice what an arm64 kernel boots with.
pub const MAX_TREE_BYTES: usize = 4 << 20;
/// The kernel's own limit.
const MAX_DEPTH: usize = 64;
const MAX_NAME_BYTES: usize = 255;
/// What a file spends on a node or a property, besides its name and value.
const ENTRY_BYTES: usize = 12;

const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
const ALIGNMENT: usize = 8;

/// Why a tree was not read.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The system refused.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file or folder is something else.
    #[error("this is no device tree; give the board's .dtb file, or a folder like {RUNNING_TREE}")]
    NotATree,
    /// The file is text.
    #[error("this is text, not a compiled device tree; if it is source, compile it with dtc")]
    Text,
    /// The file is a `.dtbo`.
    #[error("this is an overlay, not a board's whole tree")]
    Overlay,
    /// The file ends early.
    #[error("the device tree is cut short")]
    CutShort,
    /// The file begins as a tree, but does not go on as one.
    #[error("the device tree is damaged: {0}")]
    Damaged(String),
    /// The tree is past [`MAX_TREE_BYTES`].
    #[error("this is over {} MiB, the limit for a device tree", MAX_TREE_BYTES >> 20)]
    TooLarge,
    /// The nodes nest too deeply.
    #[error("the device tree's nodes nest over {MAX_DEPTH} deep")]
    TooDeep,
}

impl From<dtb::Error> for ReadError {
    fn from(error: dtb::Error) -> Self {
        match error {
            dtb::Error::UnsupportedCompVersion => Self::damaged("its version is not 17"),
            _ => Self::Damaged(format!("{error:?}")),
        }
    }
}

impl ReadError {
    fn damaged(cause: &str) -> Self {
        Self::Damaged(cause.into())
    }
}

/// Reads a `.dtb` file, or a folder with a file for each property.
pub fn read(path: &Path) -> Result<Tree, ReadError> {
    let mut builder = Builder::default();
    if !path.is_dir() {
        builder.add_blob(tree_in(&read_within_limit(path)?)?)?;
    } else if is_tree_folder(path) {
        builder.add_folder(path, None)?;
    } else {
        return Err(ReadError::NotATree);
    }
    let root = builder.tree.root();
    if root.children().any(|it| it.child("__overlay__").is_some()) {
        return Err(ReadError::Overlay);
    }
    Ok(builder.tree)
}

/// Whether this machine booted with a board's tree. A PC has none, or an empty one.
pub fn has_running_tree() -> bool {
    is_tree_folder(Path::new(RUNNING_TREE))
}

fn is_tree_folder(folder: &Path) -> bool {
    folder.join("compatible").is_file()
}

fn read_within_limit(path: &Path) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    let mut file = File::open(path)?.take(MAX_TREE_BYTES as u64 + 1);
    match file.read_to_end(&mut bytes)? {
        0..=MAX_TREE_BYTES => Ok(bytes),
        _ => Err(ReadError::TooLarge),
    }
}

/// The tree at the start of a file, which may have padding after it.
fn tree_in(file: &[u8]) -> Result<&[u8], ReadError> {
    let Some(rest) = file.strip_prefix(&MAGIC) else {
        return Err(match is_text(file) {
            true => ReadError::Text,
            false => ReadError::NotATree,
        });
    };
    let size = rest.first_chunk().map(|&size| u32::from_be_bytes(size));
    let tree = size.and_then(|size| file.get(..size as usize));
    tree.ok_or(ReadError::CutShort)
}

fn is_text(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(256)];
    let has_utf16_mark = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_printable = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    has_utf16_mark || (!start.is_empty() && start.iter().all(is_printable))
}

/// Where a node goes.
#[derive(Clone, Copy)]
struct Parent {
    index: usize,
    depth: usize,
}

/// A tree that is refused as soon as it passes a limit.
#[derive(Default)]
struct Builder {
    tree: Tree,
    bytes: usize,
}

impl Builder {
    fn count(&mut self, name: &str, value: &[u8]) -> Result<(), ReadError> {
        if name.len() > MAX_NAME_BYTES {
            let cause = format!("a name in it is over {MAX_NAME_BYTES} bytes");
            return Err(ReadError::Damaged(cause));
        }
        self.bytes += ENTRY_BYTES + value.len();
        match self.bytes {
            0..=MAX_TREE_BYTES => Ok(()),
            _ => Err(ReadError::TooLarge),
        }
    }

    fn add_node(&mut self, parent: Option<Parent>, name: String) -> Result<Parent, ReadError> {
        self.count(&name, &[])?;
        let depth = parent.map_or(1, |parent| parent.depth + 1);
        if depth > MAX_DEPTH {
            return Err(ReadError::TooDeep);
        }
        let index = self.tree.add_node(parent.map(|it| it.index), name);
        Ok(Parent { index, depth })
    }

    fn add_property(&mut self, node: Parent, name: &str, value: &[u8]) -> Result<(), ReadError> {
        self.count(name, value)?;
        self.tree
            .add_property(node.index, name.into(), value.into());
        Ok(())
    }

    fn add_blob(&mut self, blob: &[u8]) -> Result<(), ReadError> {
        // The reader wants the alignment that a boot loader gives.
        let mut room = vec![0; blob.len() + ALIGNMENT];
        let start = room.as_ptr().align_offset(ALIGNMENT);
        let aligned = &mut room[start..][..blob.len()];
        aligned.copy_from_slice(blob);

        let mut items = Reader::read(aligned)?.struct_items();
        let mut open: Vec<Parent> = Vec::new();
        loop {
            match (items.next_item()?, open.last().copied()) {
                (StructItem::BeginNode { name }, parent) => {
                    open.push(self.add_node(parent, name.into())?);
                }
                (StructItem::Property { name, value }, Some(node)) => {
                    self.add_property(node, name, value)?;
                }
                (StructItem::EndNode, Some(_)) if open.len() == 1 => return Ok(()),
                (StructItem::EndNode, Some(_)) => drop(open.pop()),
                (_, None) => return Err(ReadError::damaged("it has no root node")),
            }
        }
    }

    fn add_folder(&mut self, folder: &Path, parent: Option<Parent>) -> Result<(), ReadError> {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let node = self.add_node(parent, name.into())?;
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (kind, name) = (entry.file_type()?, entry.file_name());
            let name = name.to_string_lossy();
            // Linux lets only root read the properties that begin so.
            let is_secret = name.starts_with("security-");
            if kind.is_dir() {
                self.add_folder(&entry.path(), Some(node))?;
            } else if kind.is_file() && !is_secret {
                self.add_property(node, &name, &read_within_limit(&entry.path())?)?;
            }
        }
        Ok(())
    }
}
