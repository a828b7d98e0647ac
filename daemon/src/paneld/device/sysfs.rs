// SPDX-License-Identifier: MIT

//! A panel of the kernel module.

use super::{evdev::Keypad, event_channel, Device, Event, Facts, Opened, Status};
use crate::{control::Control, watch};
use ccb_protocol::{
    chips,
    config::{Config, Wiring},
    defaults::RiskyDefault,
    keys::{Rejection, Rejects},
    segments::{Change, Segments},
};
use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
    sync::Arc,
};
use tokio::{sync::mpsc, task::JoinSet};

struct Sysfs {
    folder: PathBuf,
    config: Config,
    framebuffer: File,
    segments_change: File,
    keypad: Arc<Keypad>,
}

fn named(path: &Path) -> impl FnOnce(io::Error) -> io::Error + '_ {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// An attribute's value, if the chip has it.
fn read(folder: &Path, name: &str) -> io::Result<Option<String>> {
    let path = folder.join(name);
    match fs::read_to_string(&path) {
        Ok(text) => Ok(Some(text.trim_end_matches('\n').into())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(named(&path)(error)),
    }
}

fn bad(why: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why.to_string())
}

fn read_config(folder: &Path) -> io::Result<Config> {
    let text = |name| read(folder, name).map(Option::unwrap_or_default);
    let number = |name| text(name).map(|text| text.parse().ok());
    let chip = text("chip")?;
    let chip = chips::find(&chip).ok_or_else(|| bad(format!("unknown chip '{chip}'")))?;
    let layout = text("layout")?;
    let layout: Vec<_> = layout.lines().collect();
    let defaults = text("risky_defaults")?;
    let is_stated = |default: RiskyDefault| defaults.split(' ').all(|name| name != default.name());
    let wiring = Wiring {
        address: u32::from_str_radix(text("address")?.trim_start_matches("0x"), 16).ok(),
        duty: number("duty")?.filter(|_| is_stated(RiskyDefault::Duty)),
        ports: number("num_ports")?,
        key_rows: number("key_rows")?.filter(|_| is_stated(RiskyDefault::KeyRows)),
        bias: number("bias")?,
        layout: if text("layout_evidence")? == "user" {
            &layout
        } else {
            &[]
        },
        ..Wiring::default()
    };
    Config::new(chip, &wiring).map_err(bad)
}

fn read_rejects(folder: &Path) -> io::Result<Rejects> {
    let (count, cause) = (
        read(folder, "key_rejects")?,
        read(folder, "key_reject_cause")?,
    );
    Ok(Rejects {
        count: count.and_then(|text| text.parse().ok()).unwrap_or(0),
        cause: cause.and_then(|name| Rejection::named(&name)),
    })
}

pub fn open(folder: &Path) -> io::Result<Opened> {
    let files = watch::Files::new()?;
    files.watch_attributes(folder)?;
    let path = folder.join("segments_change");
    let device = Arc::new(Sysfs {
        folder: folder.into(),
        config: read_config(folder)?,
        framebuffer: File::open(folder.join("framebuffer"))?,
        segments_change: File::options()
            .write(true)
            .open(&path)
            .map_err(named(&path))?,
        keypad: Arc::new(Keypad::new(folder)),
    });
    let facts = Facts {
        label: read(folder, "label")?.unwrap_or_default(),
        config: device.config.clone(),
        backend: "module",
        has_keys: read(folder, "key_fault")?.is_some(),
    };
    let (sender, events) = event_channel();
    let mut tasks = JoinSet::new();
    tasks.spawn(report_writes(files, sender.clone()));
    if facts.has_keys {
        tasks.spawn(device.keypad.clone().run(sender));
    }
    Ok(Opened {
        device,
        facts,
        events,
        tasks,
    })
}

async fn report_writes(files: watch::Files, events: mpsc::Sender<Event>) {
    while let Ok(writes) = files.changed().await {
        // The module reports a changed framebuffer by that name, whichever file was written. An
        // event with no name means that some were lost.
        let names = || {
            writes
                .iter()
                .map(|write| write.name.as_ref().and_then(|name| name.to_str()))
        };
        let drawn =
            |name: &str| name.starts_with("segments") || name == "framebuffer" || name == "message";
        if names().any(|name| name.is_none_or(|name| name == "framebuffer")) {
            let _ = events.send(Event::FramebufferChanged).await;
        }
        if !names().all(|name| name.is_some_and(drawn)) {
            let _ = events.send(Event::StatusChanged).await;
        }
    }
}

impl Device for Sysfs {
    fn framebuffer(&self) -> io::Result<Segments> {
        let mut hex = [0; 512];
        let len = self.framebuffer.read_at(&mut hex, 0)?;
        let hex = std::str::from_utf8(&hex[..len]).map_err(bad)?;
        Segments::parse_hex(hex, self.config.segments()).map_err(bad)
    }

    fn status(&self) -> io::Result<Status> {
        let flag = |name| read(&self.folder, name).map(|text| text.as_deref() == Some("1"));
        let value = |control: Control| {
            let text = read(&self.folder, control.name())?.ok_or(ErrorKind::NotFound)?;
            Ok((control, control.parse(&self.config, &text).map_err(bad)?))
        };
        Ok(Status {
            controls: Control::available(&self.config)
                .map(value)
                .collect::<io::Result<_>>()?,
            sleep_ack: flag("sleep_ack")?,
            key_fault: flag("key_fault")?,
            key_rejects: read_rejects(&self.folder)?,
        })
    }

    fn draw(&self, change: &Change) -> io::Result<()> {
        self.segments_change
            .write_all_at(change.to_string().as_bytes(), 0)
    }

    fn set(&self, control: Control, value: u32) -> io::Result<()> {
        let path = self.folder.join(control.name());
        let file = File::options().write(true).open(&path);
        file.and_then(|file| file.write_all_at(control.show(value).as_bytes(), 0))
            .map_err(named(&path))
    }

    fn grab(&self, grab: bool) -> io::Result<()> {
        self.keypad.grab(grab)
    }

    fn rescan(&self) {
        self.keypad.rescan();
    }
}
