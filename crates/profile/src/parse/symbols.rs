// SPDX-License-Identifier: MIT

//! The entries of `[icons]` and `[meters]`.

use super::glass::Glass;
use super::node::Result;
use super::tree::{Node, Value};
use crate::{name, Icon, Meter};
use ccb_protocol::list::Quoted;
use ccb_protocol::segments::Segments;

pub(super) fn icon(node: &Node, glass: &Glass) -> Result<Icon> {
    let [segments, label, at] = match node.value {
        Value::Table(_) => node.table(["segments", "label", "at"])?,
        _ => [Some(node), None, None],
    };
    let segments = glass.segments(node.required(segments, "segments")?)?;
    glass.check_free(node, segments)?;
    let text = label.map_or(Ok(node.key.as_str()), Node::text)?;
    name::check(text).map_err(|cause| label.unwrap_or(node).fault(format!("label {cause}")))?;
    Ok(Icon {
        name: node.key.clone(),
        label: text.into(),
        segments,
        at: at.map(Node::rect).transpose()?,
    })
}

pub(super) fn meter(node: &Node, glass: &mut Glass) -> Result<Meter> {
    let [given, at] = match node.value {
        Value::Table(_) => node.table(["steps", "at"])?,
        _ => [Some(node), None],
    };
    let given = node.required(given, "steps")?;
    let mut steps = Vec::new();
    let mut add = |glass: &mut Glass, from: &Node, step: Segments| {
        steps.push(step);
        let owner = format!("step {} of meter {}", steps.len(), Quoted(&node.key));
        glass.take(from, step, owner)
    };
    match &given.value {
        Value::List(items) if !items.is_empty() => {
            for item in items {
                let step = glass.segments(item)?;
                add(glass, item, step)?;
            }
        }
        _ => {
            for d in glass.numbers(given)? {
                add(glass, given, Segments::from_iter([d]))?;
            }
        }
    }
    Ok(Meter {
        name: node.key.clone(),
        steps,
        at: at.map(Node::rect).transpose()?,
    })
}
