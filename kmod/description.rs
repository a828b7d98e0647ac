// SPDX-License-Identifier: GPL-2.0-only

//! What a display's node says of its glass and keys.

use crate::keypad::{Keymap, KeypadDescription};
use crate::node::Node;
use crate::protocol::{
    cell::{Cell, MAX_CELLS},
    config::Config,
    font::DOTS,
    keys::{COLUMNS, FIRST_KEY_CODE, KEYS, ROWS},
    segments::{Segments, MAX_SEGMENTS},
};
use crate::wrappers::input::KEY_MAX;
use kernel::{prelude::*, str::CString};

const MAX_LABEL: usize = 64;
const MAX_BOOT_MESSAGE: usize = 256;
const MAX_LEDS: usize = 128;
/// With `ccbN:` before it, a name still fits the LED core's 64 bytes.
const MAX_LED_LABEL: usize = 48;

/// A display's node, checked whole before anything is registered.
pub(crate) struct Description<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) config: Config,
    pub(crate) label: CString,
    pub(crate) cells: KVec<Cell>,
    pub(crate) boot_message: KVec<u8>,
    pub(crate) keypad: Option<KeypadDescription>,
    pub(crate) leds: KVec<LedDescription<'a>>,
}

pub(crate) struct LedDescription<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) segments: Segments,
    pub(crate) on: bool,
}

impl<'a> Description<'a> {
    pub(crate) fn read(node: Node<'a>) -> Result<Self> {
        let config = node.config()?;
        let usable = config.usable();
        let label = node
            .text(c"label", MAX_LABEL)?
            .unwrap_or(config.chip().name);
        let label = CString::try_from_fmt(fmt!("{label}"))?;
        let cells = cells(&node, &usable)?;

        let mut boot_message = KVec::new();
        if let Some(text) = node.text(c"onnn,boot-message", MAX_BOOT_MESSAGE)? {
            if cells.is_empty() {
                return Err(node.refuse(c"onnn,boot-message", fmt!("needs onnn,cells")));
            }
            boot_message.extend_from_slice(text.as_bytes(), GFP_KERNEL)?;
        }
        if config.ports() == 0 && node.has(c"gpio-controller") {
            return Err(node.refuse(c"gpio-controller", fmt!("needs onnn,ports")));
        }

        let mut leds = KVec::new();
        for child in node.children().filter(|child| !child.has(c"gpio-hog")) {
            if leds.len() == MAX_LEDS {
                return Err(child.fail(EINVAL, fmt!("a display has at most {MAX_LEDS} LEDs")));
            }
            leds.push(led(child, &usable)?, GFP_KERNEL)?;
        }
        let keypad = keypad(&node, &config)?;
        Ok(Self {
            node,
            config,
            label,
            cells,
            boot_message,
            keypad,
            leds,
        })
    }
}

fn segment(node: &Node<'_>, name: &CStr, d: u32, usable: &Segments) -> Result<u16> {
    let segment = u16::try_from(d).ok().filter(|&d| usable.contains(d));
    segment.ok_or_else(|| node.refuse(name, format_args!("D{d} is not one of {usable}")))
}

fn cells(node: &Node<'_>, usable: &Segments) -> Result<KVec<Cell>> {
    const NAME: &CStr = c"onnn,cells";
    let numbers = node.numbers(NAME, MAX_CELLS * (1 + DOTS))?;
    let mut rest = numbers.as_slice();
    let mut cells = KVec::new();
    while let Some((&count, after)) = rest.split_first() {
        let place = cells.len() + 1;
        if place > MAX_CELLS {
            return Err(node.refuse(NAME, fmt!("has more than {MAX_CELLS} character cells")));
        }
        let malformed = || {
            let why = "must be 7, 14, 16 or 35 and then that many D numbers";
            node.refuse(NAME, fmt!("character cell {place} {why}"))
        };
        let (given, after) = after
            .split_at_checked(count as usize)
            .ok_or_else(malformed)?;
        let mut list = [0; DOTS];
        let list = list.get_mut(..given.len()).ok_or_else(malformed)?;
        for (slot, &d) in list.iter_mut().zip(given).filter(|(_, &d)| d != 0) {
            *slot = segment(node, NAME, d, usable)?;
        }
        cells.push(Cell::from_list(list).ok_or_else(malformed)?, GFP_KERNEL)?;
        rest = after;
    }
    Ok(cells)
}

fn led<'a>(node: Node<'a>, usable: &Segments) -> Result<LedDescription<'a>> {
    const NAME: &CStr = c"onnn,segments";
    let numbers = node.numbers(NAME, MAX_SEGMENTS.into())?;
    let segments = numbers.iter().map(|&d| segment(&node, NAME, d, usable));
    let segments = segments.collect::<Result<Segments>>()?;
    if segments.is_empty() {
        return Err(node.refuse(NAME, fmt!("is required")));
    }
    node.text(c"label", MAX_LED_LABEL)?;
    let on = match node.text(c"default-state", MAX_LABEL)? {
        None | Some("off") => false,
        Some("on") => true,
        Some(_) => return Err(node.refuse(c"default-state", fmt!("must be \"on\" or \"off\""))),
    };
    Ok(LedDescription { node, segments, on })
}

fn keypad(node: &Node<'_>, config: &Config) -> Result<Option<KeypadDescription>> {
    const NAME: &CStr = c"linux,keymap";
    let Some(scan) = config.key_config() else {
        return match [NAME, c"autorepeat", c"wakeup-source"]
            .iter()
            .find(|name| node.has(name))
        {
            Some(name) => Err(node.refuse(name, fmt!("the {} has no keys", config.chip().part))),
            None => Ok(None),
        };
    };

    let mut keymap: Keymap = Default::default();
    let entries = node.numbers(NAME, KEYS.into())?;
    for &entry in &entries {
        let (row, column, code) = (entry >> 24, entry >> 16 & 0xff, entry & 0xffff);
        let refuse = |why| node.refuse(NAME, fmt!("row {row}, column {column} {why}"));
        let kd = (row < ROWS.into() && column < COLUMNS.into())
            .then(|| row as usize * usize::from(COLUMNS) + column as usize + 1);
        let slot = kd.and_then(|kd| keymap.get_mut(kd));
        let slot = slot.ok_or_else(|| refuse("is outside rows 0-5 and columns 0-4"))?;
        if *slot != 0 {
            return Err(refuse("is listed twice"));
        }
        if code > KEY_MAX {
            return Err(refuse("has a key code above KEY_MAX"));
        }
        *slot = code as u16;
    }
    if entries.is_empty() {
        for (kd, code) in (0..)
            .zip(&mut keymap)
            .filter(|&(kd, _)| scan.wired.contains(kd))
        {
            *code = FIRST_KEY_CODE + kd - 1;
        }
    }
    Ok(Some(KeypadDescription {
        scan,
        keymap,
        autorepeat: node.flag(c"autorepeat")?,
        wakeup_source: node.flag(c"wakeup-source")?,
    }))
}
