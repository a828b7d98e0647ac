// SPDX-License-Identifier: MIT

//! Symbols that are either on or off.

use crate::rect::Rect;
use ccb_protocol::segments::Segments;

/// Segments that light together under one name. Icons may share segments with each other.
#[derive(Clone, Debug, PartialEq)]
pub struct Icon {
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) segments: Segments,
    pub(crate) at: Option<Rect>,
}

impl Icon {
    /// The name that applications use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What is printed on the glass.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The segments that it lights.
    pub fn segments(&self) -> Segments {
        self.segments
    }

    /// Whether the glass shows this icon, and not a larger one of `icons` that includes it.
    pub(crate) fn is_shown(&self, icons: &[Icon], lit: &Segments) -> bool {
        let covers = |other: &Icon| {
            other.segments != self.segments
                && other.segments.includes(&self.segments)
                && lit.includes(&other.segments)
        };
        lit.includes(&self.segments) && !icons.iter().any(covers)
    }
}
