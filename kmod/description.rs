// SPDX-License-Identifier: GPL-2.0-only

//! What the device tree says of a bus, checked whole before anything is registered.

use crate::node::Node;
use crate::protocol::{
    cell::{Cell, MAX_CELLS},
    config::Config,
    font::DOTS,
    keys::{self, COLUMNS, DEFAULT_POLL_MS, FIRST_KEY_CODE, KEYS, ROWS},
    list::Mask,
    segments::{Segments, MAX_SEGMENTS},
    transport::MAX_CHIPS,
};
use crate::wrappers::input::KEY_MAX;
use core::ffi::CStr;
use kernel::{
    device::{Bound, Device},
    prelude::*,
    str::CString,
};

const MAX_POLL_MS: u32 = 1000;
const MAX_LABEL: usize = 64;
const MAX_BOOT_MESSAGE: usize = 256;
const MAX_LEDS: usize = 128;
/// With `ccbN:` before it, a name still fits the LED core's 64 bytes.
const MAX_LED_LABEL: usize = 48;

/// A key's scan code is its KD number, so 0 is not used.
pub(crate) const SCAN_CODES: usize = KEYS as usize + 1;

/// A key code for each scan code.
pub(crate) type Keymap = [u16; SCAN_CODES];

pub(crate) struct BusDescription<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) displays: KVec<DisplayDescription<'a>>,
    pub(crate) poll_ms: u32,
}

pub(crate) struct DisplayDescription<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) config: KBox<Config>,
    pub(crate) label: CString,
    pub(crate) cells: KVec<Cell>,
    pub(crate) boot_message: KVec<u8>,
    pub(crate) keypad: Option<KeypadDescription>,
    pub(crate) leds: KVec<LedDescription<'a>>,
}

pub(crate) struct KeypadDescription {
    pub(crate) scan: keys::Config,
    pub(crate) keymap: Keymap,
    pub(crate) autorepeat: bool,
    pub(crate) wakeup_source: bool,
}

pub(crate) struct LedDescription<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) segments: Segments,
    pub(crate) on: bool,
}

impl<'a> BusDescription<'a> {
    #[inline(never)]
    pub(crate) fn read(dev: &'a Device<Bound>) -> Result<Self> {
        let node = Node::of(dev)?;
        let mut displays = KVec::<DisplayDescription<'_>>::new();
        for child in node.children() {
            if displays.len() == MAX_CHIPS {
                return Err(child.fail(EINVAL, fmt!("a bus has at most {MAX_CHIPS} displays")));
            }
            // One after the other, since each takes much of the stack.
            let config = child.config()?;
            let new = DisplayDescription::read(child, config)?;
            let clash = displays
                .iter()
                .find_map(|old| old.config.clash(&new.config));
            if let Some(address) = clash {
                return Err(new
                    .node
                    .refuse(c"reg", fmt!("two chips would answer at {address:#04x}")));
            }
            if new.keypad.is_some() && displays.iter().any(|old| old.keypad.is_some()) {
                let why = "DO does not say which chip asks for a read";
                return Err(new
                    .node
                    .fail(EINVAL, fmt!("a second chip with keys: {why}")));
            }
            for old in &displays {
                new.check_shared_reset(old)?;
            }
            displays.push(new, GFP_KERNEL)?;
        }
        if displays.is_empty() {
            return Err(node.fail(EINVAL, fmt!("the bus has no display node")));
        }
        let poll_ms = node.number_in(c"poll-interval", 1..=MAX_POLL_MS)?;
        Ok(Self {
            node,
            displays,
            poll_ms: poll_ms.unwrap_or(DEFAULT_POLL_MS),
        })
    }

    /// Every chip sees every edge, so the slowest sets the limit.
    pub(crate) fn min_pulse_ns(&self) -> u32 {
        let chips = self.displays.iter().map(|display| display.config.chip());
        chips.map(|chip| chip.min_pulse_ns).max().unwrap_or(0)
    }

    pub(crate) fn has_keypad(&self) -> bool {
        self.displays.iter().any(|display| display.keypad.is_some())
    }

    pub(crate) fn longest_frame_bits(&self) -> u32 {
        let layouts = self.displays.iter().map(|display| display.config.layout());
        layouts.map(|layout| layout.frame_bits()).max().unwrap_or(0)
    }
}

impl<'a> DisplayDescription<'a> {
    #[inline(never)]
    fn read(node: Node<'a>, config: KBox<Config>) -> Result<Self> {
        let usable = config.usable();
        let label = node
            .text(c"label", MAX_LABEL)?
            .unwrap_or(config.chip().name);
        let label = CString::try_from_fmt(fmt!("{label}"))?;
        let cells = cells(&node, &usable)?;
        let boot_message = boot_message(&node, &cells)?;
        if config.ports() == 0 && node.has(c"gpio-controller") {
            return Err(node.refuse(c"gpio-controller", fmt!("needs onnn,ports")));
        }
        let leds = leds(&node, &usable)?;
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

    /// A display that is off is held in reset, which must not darken one that is on.
    fn check_shared_reset(&self, other: &Self) -> Result {
        let names_the_same =
            |name| Ok::<_, Error>(self.node.specifier(name)? == other.node.specifier(name)?);
        if self.node.has(c"reset-gpios")
            && names_the_same(c"reset-gpios")?
            && !names_the_same(c"detect-gpios")?
        {
            let why = fmt!("must be the same in displays that share a reset line");
            return Err(self.node.refuse(c"detect-gpios", why));
        }
        Ok(())
    }
}

fn boot_message(node: &Node<'_>, cells: &[Cell]) -> Result<KVec<u8>> {
    const NAME: &CStr = c"onnn,boot-message";
    let mut message = KVec::new();
    if let Some(text) = node.text(NAME, MAX_BOOT_MESSAGE)? {
        if cells.is_empty() {
            return Err(node.refuse(NAME, fmt!("needs onnn,cells")));
        }
        message.extend_from_slice(text.as_bytes(), GFP_KERNEL)?;
    }
    Ok(message)
}

fn segment(node: &Node<'_>, name: &CStr, d: u32, usable: &Segments) -> Result<u16> {
    let segment = u16::try_from(d).ok().filter(|&d| usable.contains(d));
    segment.ok_or_else(|| node.refuse(name, format_args!("D{d} is not one of {usable}")))
}

#[inline(never)]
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

#[inline(never)]
fn leds<'a>(display: &Node<'a>, usable: &Segments) -> Result<KVec<LedDescription<'a>>> {
    let mut leds = KVec::new();
    for child in display.children().filter(|child| !child.has(c"gpio-hog")) {
        if leds.len() == MAX_LEDS {
            return Err(child.fail(EINVAL, fmt!("a display has at most {MAX_LEDS} LEDs")));
        }
        leds.push(led(child, usable)?, GFP_KERNEL)?;
    }
    Ok(leds)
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

#[inline(never)]
fn keypad(node: &Node<'_>, config: &Config) -> Result<Option<KeypadDescription>> {
    let Some(scan) = config.key_config() else {
        for name in [c"linux,keymap", c"autorepeat", c"wakeup-source"] {
            if node.has(name) && config.chip().keys_are_optional() {
                return Err(node.refuse(name, fmt!("needs onnn,key-rows")));
            }
            if node.has(name) {
                return Err(node.refuse(name, fmt!("the {} has no keys", config.chip().part)));
            }
        }
        return Ok(None);
    };
    let keymap = match node.has(c"linux,keymap") {
        true => stated_keymap(node)?,
        false => default_keymap(scan.wired),
    };
    Ok(Some(KeypadDescription {
        scan,
        keymap,
        autorepeat: node.flag(c"autorepeat")?,
        wakeup_source: node.flag(c"wakeup-source")?,
    }))
}

fn default_keymap(wired: Mask) -> Keymap {
    core::array::from_fn(|kd| match wired.contains(kd as u16) {
        true => FIRST_KEY_CODE + kd as u16 - 1,
        false => 0,
    })
}

fn stated_keymap(node: &Node<'_>) -> Result<Keymap> {
    const NAME: &CStr = c"linux,keymap";
    let mut keymap = Keymap::default();
    for entry in node.numbers(NAME, KEYS.into())? {
        // As `MATRIX_KEY` packs them.
        let [row, column, code @ ..] = entry.to_be_bytes();
        let (row, column, code) = (u16::from(row), u16::from(column), u16::from_be_bytes(code));
        let refuse = |why| Err(node.refuse(NAME, fmt!("row {row}, column {column} {why}")));

        let is_in_matrix = row < ROWS && column < COLUMNS;
        let kd = row * COLUMNS + column + 1;
        let Some(slot) = keymap.get_mut(usize::from(kd)).filter(|_| is_in_matrix) else {
            return refuse("is outside rows 0-5 and columns 0-4");
        };
        if *slot != 0 {
            return refuse("is listed twice");
        }
        if u32::from(code) > KEY_MAX {
            return refuse("has a key code above KEY_MAX");
        }
        *slot = code;
    }
    Ok(keymap)
}
