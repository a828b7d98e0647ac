// SPDX-License-Identifier: MIT

//! D numbers: each must reach the glass, and belong to one thing.

use super::node::Result;
use super::tree::{Node, Value};
use ccb_protocol::config::Config;
use ccb_protocol::list;
use ccb_protocol::segments::Segments;

/// The chip's segments, and those that cells, marks and meters have taken so far.
pub(super) struct Glass {
    count: u16,
    usable: Segments,
    taken: Vec<(Segments, String)>,
}

impl Glass {
    pub fn new(config: &Config) -> Self {
        Self {
            count: config.segments(),
            usable: config.usable(),
            taken: Vec::new(),
        }
    }

    /// Checks a D number that `node` gives or implies.
    pub fn check(&self, node: &Node, d: i64) -> Result<u16> {
        let count = self.count;
        match u16::try_from(d) {
            Ok(d) if self.usable.contains(d) => Ok(d),
            Ok(d) if (1..=count).contains(&d) => Err(node.fault(format!(
                "D{d} does not reach the glass: with these ports and key rows only {} do",
                self.usable
            ))),
            _ => Err(node.fault(format!("D{d} is outside this chip's D1-D{count}"))),
        }
    }

    /// The D number of a stroke or dot; 0 for one that the cell lacks.
    pub fn part(&self, node: &Node) -> Result<u16> {
        match node.value {
            Value::Integer(0) => Ok(0),
            Value::Integer(d) => self.check(node, d),
            _ => Err(node.must_be("a D number")),
        }
    }

    /// The D numbers of `5`, `"5,7-9"` or a list of those, in the order written.
    pub fn numbers(&self, node: &Node) -> Result<Vec<u16>> {
        let mut numbers = Vec::new();
        let items = node.list().unwrap_or(std::slice::from_ref(node));
        let mut seen = Segments::EMPTY;
        for item in items {
            let mut given = Vec::new();
            match &item.value {
                Value::Integer(d) => given.push(*d),
                Value::Text(text) => list::parse(text, "D", self.count, |d| given.push(d.into()))
                    .map_err(|cause| item.fault(cause))?,
                _ => return Err(item.must_be("a D number, or several as in \"5,7-9\"")),
            }
            for d in given {
                let d = self.check(item, d)?;
                if seen.contains(d) {
                    return Err(item.fault(format!("D{d} is listed twice")));
                }
                seen.set(d, true);
                numbers.push(d);
            }
        }
        if numbers.is_empty() {
            return Err(node.must_be("at least one D number"));
        }
        Ok(numbers)
    }

    pub fn segments(&self, node: &Node) -> Result<Segments> {
        Ok(self.numbers(node)?.into_iter().collect())
    }

    /// Refuses segments that something has taken.
    pub fn check_free(&self, node: &Node, segments: Segments) -> Result<()> {
        let clash = self.taken.iter().find_map(|(taken, owner)| {
            let d = (*taken & segments).iter().next()?;
            Some(node.fault(format!("D{d} already belongs to {owner}")))
        });
        clash.map_or(Ok(()), Err)
    }

    pub fn take(&mut self, node: &Node, segments: Segments, owner: String) -> Result<()> {
        self.check_free(node, segments)?;
        self.taken.push((segments, owner));
        Ok(())
    }
}
