// SPDX-License-Identifier: GPL-2.0-only

//! The files under `ccb_panel_sim` in debugfs. `docs/testing.md` describes them.

use crate::protocol::{
    keys::KEYS,
    list::{self, Mask},
    setting::Setting,
};
use crate::sim_wrappers::Overlay;
use crate::wire::{Chip, DataOut, State, Wire};
use crate::wrappers::time::now_ns;
use core::fmt::{self, Formatter};
use kernel::{
    debugfs::{Dir, Scope},
    prelude::*,
    sync::{new_mutex, Arc, Mutex},
    uaccess::UserSliceReader,
};

const MAX_TEXT: usize = 256;
const MAX_OVERLAY: usize = 1 << 20;

pub(crate) struct ChipFiles {
    pub(crate) wire: Arc<Wire>,
    pub(crate) index: usize,
}

/// Adds a file that shows something of the chip, and may take text for it.
macro_rules! file {
    ($dir:ident, $files:ident, $name:literal, $show:expr) => {
        $dir.read_callback_file(
            $name,
            $files,
            &|files: &ChipFiles, f: &mut Formatter<'_>| files.show(f, $show),
        )
    };
    ($dir:ident, $files:ident, $name:literal, $show:expr, $store:expr) => {
        $dir.read_write_callback_file(
            $name,
            $files,
            &|files: &ChipFiles, f: &mut Formatter<'_>| files.show(f, $show),
            &|files: &ChipFiles, reader: &mut UserSliceReader| files.store(reader, $store),
        )
    };
}

impl ChipFiles {
    pub(crate) fn publish(self, root: &Dir, name: &CStr) -> Result<Pin<KBox<Scope<Self>>>> {
        let scope = root.scope(self, name, |files, dir| {
            file!(dir, files, c"glass", |c, f| write!(
                f,
                "{}",
                c.model.glass()
            ));
            file!(dir, files, c"ports", |c, f| write!(
                f,
                "{}",
                c.model.ports()
            ));
            file!(dir, files, c"settings", show_settings);
            file!(dir, files, c"running", |c, f| write!(
                f,
                "{}",
                u8::from(c.model.is_running())
            ));
            file!(dir, files, c"violations", |c, f| write!(
                f,
                "{}",
                c.model.violations().0
            ));
            file!(dir, files, c"last_violation", |c, f| write!(
                f,
                "{:?}",
                c.model.violations().1
            ));
            file!(dir, files, c"transfer_count", |c, f| write!(
                f,
                "{}",
                c.transfers
            ));
            file!(dir, files, c"latched_ns", |c, f| write!(
                f,
                "{}",
                c.latched_ns
            ));
            file!(dir, files, c"keys_changed_ns", |c, f| write!(
                f,
                "{}",
                c.keys_changed_ns
            ));
            file!(
                dir,
                files,
                c"transfers",
                show_transfers,
                |state, index, _| {
                    state.chips.get_mut(index)?.transfers = 0;
                    Some(())
                }
            );
            file!(
                dir,
                files,
                c"keys",
                |c, f| write!(f, "{}", c.model.keys()),
                store_keys
            );
            file!(
                dir,
                files,
                c"power",
                |c, f| write!(f, "{}", u8::from(c.model.is_powered())),
                |state, index, text| {
                    let on = list::number(text)? != 0;
                    state.chips.get_mut(index)?.model.set_power(on, now_ns());
                    Some(())
                }
            );
            dir.write_only_callback_file(c"fault", files, &|files: &ChipFiles, reader| {
                files.store(reader, store_fault)
            });
        });
        KBox::pin_init(scope, GFP_KERNEL)
    }

    fn show(
        &self,
        f: &mut Formatter<'_>,
        show: fn(&Chip, &mut Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        self.wire
            .with(|state| show(state.chips.get(self.index).ok_or(fmt::Error)?, f))?;
        writeln!(f)
    }

    fn store(
        &self,
        reader: &mut UserSliceReader,
        store: fn(&mut State, usize, &str) -> Option<()>,
    ) -> Result {
        let mut buffer = [0; MAX_TEXT];
        let bytes = buffer.get_mut(..reader.len()).ok_or(E2BIG)?;
        reader.read_slice(bytes)?;
        let text = core::str::from_utf8(bytes).map_err(|_| EINVAL)?;
        self.wire
            .with(|state| store(state, self.index, text.trim()))
            .ok_or(EINVAL)
    }
}

fn show_settings(chip: &Chip, f: &mut Formatter<'_>) -> fmt::Result {
    let (config, settings) = (chip.model.config(), chip.model.settings());
    let mut present = Setting::ALL
        .into_iter()
        .filter(|&s| config.choices(s).is_some());
    present.try_for_each(|s| write!(f, "{}={} ", s.name(), s.show(settings[s])))
}

fn show_transfers(chip: &Chip, f: &mut Formatter<'_>) -> fmt::Result {
    let mut log = chip.log().enumerate();
    log.try_for_each(|(i, transfer)| write!(f, "{}{transfer}", if i == 0 { "" } else { "\n" }))
}

fn store_keys(state: &mut State, index: usize, text: &str) -> Option<()> {
    let (chip, keys) = (
        state.chips.get_mut(index)?,
        Mask::parse(text, "KD", KEYS).ok()?,
    );
    chip.keys_changed_ns = now_ns();
    chip.model.set_keys(keys, chip.keys_changed_ns);
    Some(())
}

fn store_fault(state: &mut State, index: usize, text: &str) -> Option<()> {
    let model = &mut state.chips.get_mut(index)?.model;
    match text.split_once(' ').unwrap_or((text, "")) {
        ("none", "") => (state.data_out, state.writes_left) = (DataOut::Normal, None),
        ("do", "low") => state.data_out = DataOut::Low,
        ("do", "floating") => state.data_out = DataOut::Floating,
        ("fail-after", writes) => state.writes_left = Some(list::number(writes)?),
        ("oscillator-hz", hz) => model.set_oscillator_hz(list::number(hz).filter(|&hz| hz > 0)?),
        ("min-pulse-ns", ns) => model.min_pulse_ns = list::number(ns)?,
        _ => return None,
    }
    Some(())
}

/// Overlays applied at run time, so that one boot can try many device trees.
#[pin_data]
pub(crate) struct Overlays {
    #[pin]
    applied: Mutex<KVec<Overlay>>,
}

impl Overlays {
    pub(crate) fn publish(root: &Dir) -> Result<Pin<KBox<Scope<Self>>>> {
        let overlays = pin_init!(Self { applied <- new_mutex!(KVec::new()) });
        let scope = root.scope(overlays, c"overlay", |overlays, dir| {
            dir.write_only_callback_file(c"push", overlays, &Self::push);
            dir.write_only_callback_file(c"pop", overlays, &Self::pop);
        });
        KBox::pin_init(scope, GFP_KERNEL)
    }

    fn push(&self, reader: &mut UserSliceReader) -> Result {
        if reader.len() > MAX_OVERLAY {
            return Err(E2BIG);
        }
        let mut blob = KVec::from_elem(0, reader.len(), GFP_KERNEL)?;
        reader.read_slice(&mut blob)?;
        Ok(self
            .applied
            .lock()
            .push(Overlay::apply(&blob)?, GFP_KERNEL)?)
    }

    fn pop(&self, _: &mut UserSliceReader) -> Result {
        self.applied.lock().pop().map(drop).ok_or(ENOENT)
    }
}
