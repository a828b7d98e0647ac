// SPDX-License-Identifier: GPL-2.0-only

//! The files under `ccb_panel_sim` in debugfs. `docs/testing.md` describes them.

use crate::compat::kernel_str;
use crate::model::Flaws;
use crate::nanos::Nanos;
use crate::protocol::{
    keys::KEYS,
    list::{self, Mask},
    setting::Setting,
};
use crate::sim_wrappers::Overlay;
use crate::wire::{now_ns, Chip, DataOut, State, Wire};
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
            kernel_str($name),
            $files,
            &|files: &ChipFiles, f: &mut Formatter<'_>| files.show(f, $show),
        )
    };
    ($dir:ident, $files:ident, $name:literal, $show:expr, $store:expr) => {
        $dir.read_write_callback_file(
            kernel_str($name),
            $files,
            &|files: &ChipFiles, f: &mut Formatter<'_>| files.show(f, $show),
            &|files: &ChipFiles, reader: &mut UserSliceReader| files.store(reader, $store),
        )
    };
}

/// Adds a file that shows one value of the chip.
macro_rules! value {
    ($dir:ident, $files:ident, $name:literal, |$chip:ident| $value:expr) => {
        file!($dir, $files, $name, |$chip, f| write!(f, "{}", $value))
    };
}

/// Adds a file that shows a field of the chip's wire.
macro_rules! wire_value {
    ($dir:ident, $files:ident, $name:literal, $field:ident) => {
        $dir.read_callback_file(
            kernel_str($name),
            $files,
            &|files: &ChipFiles, f: &mut Formatter<'_>| {
                writeln!(f, "{}", files.wire.with(|state| state.$field))
            },
        )
    };
}

impl ChipFiles {
    pub(crate) fn publish(self, root: &Dir, name: &CStr) -> Result<Pin<KBox<Scope<Self>>>> {
        let scope = root.scope(self, name, |files, dir| {
            value!(dir, files, c"glass", |chip| chip.model.glass());
            value!(dir, files, c"ports", |chip| chip.model.ports());
            value!(dir, files, c"running", |chip| u8::from(
                chip.model.is_running()
            ));
            value!(dir, files, c"dc", |chip| u8::from(chip.model.has_dc()));
            value!(dir, files, c"dc_frames", |chip| chip.model.dc_frames());
            value!(dir, files, c"violations", |chip| chip.model.violations().0);
            value!(dir, files, c"transfer_count", |chip| chip.transfers);
            value!(dir, files, c"latched_ns", |chip| Nanos(chip.latched_ns));
            value!(dir, files, c"keys_changed_ns", |chip| Nanos(
                chip.keys_changed_ns
            ));
            value!(dir, files, c"do_fell_ns", |chip| Nanos(
                chip.request.fell_ns
            ));
            value!(dir, files, c"writes_before_read", |chip| chip
                .request
                .writes);
            wire_value!(dir, files, c"levels", levels);
            wire_value!(dir, files, c"edges", edges);
            wire_value!(dir, files, c"samples", samples);
            file!(dir, files, c"settings", show_settings);
            file!(dir, files, c"last_violation", show_violation);
            file!(dir, files, c"transfers", show_transfers, clear_transfers);
            file!(dir, files, c"keys", show_keys, store_keys);
            file!(dir, files, c"power", show_power, store_power);
            dir.write_only_callback_file(
                kernel_str(c"fault"),
                files,
                &|files: &ChipFiles, reader| files.store(reader, store_fault),
            );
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

fn clear_transfers(state: &mut State, index: usize, _: &str) -> Option<()> {
    state.chips.get_mut(index)?.transfers = 0;
    Some(())
}

fn show_violation(chip: &Chip, f: &mut Formatter<'_>) -> fmt::Result {
    let last = chip.model.violations().1;
    last.map_or(Ok(()), |violation| write!(f, "{violation:?}"))
}

fn show_keys(chip: &Chip, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, "{}", chip.model.keys())
}

/// Takes `KEYS`, `KEYS after MS` or `KEYS after MS for MS`.
fn store_keys(state: &mut State, index: usize, text: &str) -> Option<()> {
    let chip = state.chips.get_mut(index)?;
    let parse = |keys| Mask::parse(keys, "KD", KEYS).ok();
    let ns = |ms| Some(u64::from(list::number(ms)?) * 1_000_000);
    let Some((keys, times)) = text.split_once(" after ") else {
        chip.hold(parse(text)?, now_ns());
        return Some(());
    };
    let (after_ns, for_ns) = match times.split_once(" for ") {
        Some((after, held)) => (ns(after)?, Some(ns(held)?)),
        None => (ns(times)?, None),
    };
    let press_ns = now_ns() + after_ns;
    chip.later = Some((press_ns, parse(keys)?));
    chip.let_go_ns = for_ns.map(|held_ns| press_ns + held_ns);
    Some(())
}

fn show_power(chip: &Chip, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, "{}", u8::from(chip.model.is_powered()))
}

fn store_power(state: &mut State, index: usize, text: &str) -> Option<()> {
    let on = list::number(text)? != 0;
    state.chips.get_mut(index)?.model.set_power(on, now_ns());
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
        ("do-rise-ns", ns) => model.set_flaws(Flaws {
            do_rise_ns: list::number(ns)?,
            ..model.flaws()
        }),
        ("write-us", us) => state.write_us = list::number(us)?,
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
        let scope = root.scope(overlays, kernel_str(c"overlay"), |overlays, dir| {
            dir.write_only_callback_file(kernel_str(c"push"), overlays, &Self::push);
            dir.write_only_callback_file(kernel_str(c"pop"), overlays, &Self::pop);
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
