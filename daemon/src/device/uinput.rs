// SPDX-License-Identifier: MIT

//! The input device of a panel that the daemon drives itself.

use crate::system::threads::lock;
use ccb_profile::Profile;
use ccb_protocol::{
    keys::{FIRST_KEY_CODE, KEYS},
    list::Mask,
};
use evdev::{
    uinput::VirtualDevice, AttributeSet, BusType, EventType, InputEvent, InputId, KeyCode, MiscCode,
};
use std::{
    io,
    sync::{Arc, Mutex},
};

/// By which `71-ccb-panel-gpio.rules` knows the input device.
const PRODUCT_ID: u16 = 0x0ccb;

/// The place for a panel's input device, which may come later than the panel.
#[derive(Clone, Default)]
pub struct KeyboardSlot(Arc<Mutex<Option<Keyboard>>>);

impl KeyboardSlot {
    /// Makes the device, unless there is one.
    pub fn fill(&self, label: &str, profile: Option<&Profile>) -> io::Result<()> {
        let mut slot = lock(&self.0);
        if slot.is_none() {
            *slot = Some(Keyboard::new(label, profile)?);
        }
        Ok(())
    }

    pub fn report(&self, held: Mask) {
        let mut slot = lock(&self.0);
        if let Some(Err(error)) = slot.as_mut().map(|keyboard| keyboard.report(held)) {
            log!("cannot pass keys to uinput: {error}");
            *slot = None;
        }
    }
}

/// An input device like the module's.
struct Keyboard {
    device: VirtualDevice,
    /// The key code of each key, from KD1.
    codes: Vec<u16>,
    reported: Mask,
}

impl Keyboard {
    fn new(label: &str, profile: Option<&Profile>) -> io::Result<Self> {
        let codes: Vec<u16> = (1..=KEYS).map(|kd| key_code(kd, profile)).collect();
        let keys: AttributeSet<_> = codes.iter().copied().map(KeyCode).collect();
        let name = format!("{label} keys");
        let device = VirtualDevice::builder()?
            .name(&name)
            .input_id(InputId::new(BusType::BUS_HOST, 0, PRODUCT_ID, 0))
            .with_keys(&keys)?
            .with_msc(&AttributeSet::from_iter([MiscCode::MSC_SCAN]))?
            .build()?;
        Ok(Self {
            device,
            codes,
            reported: Mask::NONE,
        })
    }

    /// Sends the events that lead from the last report to `held`.
    fn report(&mut self, held: Mask) -> io::Result<()> {
        let changed = Mask(self.reported.0 ^ held.0);
        self.reported = held;
        if changed.is_empty() {
            return Ok(());
        }
        let mut events = Vec::new();
        for kd in changed.iter() {
            let code = self.code(kd);
            // Two keys may have one code, which is down while either is.
            let is_down = held.iter().any(|other| self.code(other) == code);
            events.push(InputEvent::new(
                EventType::MISC.0,
                MiscCode::MSC_SCAN.0,
                kd.into(),
            ));
            events.push(InputEvent::new(EventType::KEY.0, code, is_down.into()));
        }
        self.device.emit(&events)
    }

    fn code(&self, kd: u16) -> u16 {
        self.codes[usize::from(kd - 1)]
    }
}

/// The profile's code for a key, or else the module's default.
fn key_code(kd: u16, profile: Option<&Profile>) -> u16 {
    let key = profile.and_then(|profile| profile.keys().iter().find(|key| key.kd == kd));
    key.and_then(|key| key.code)
        .unwrap_or(FIRST_KEY_CODE + kd - 1)
}
