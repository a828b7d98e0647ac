// SPDX-License-Identifier: MIT

//! A panel of the kernel module.

use super::contract::{event_channel, Device, Event, Facts, KeyAccess, Opened, Status};
use super::{as_found::AsFound, control::Control, evdev::Keypad};
use crate::system::inotify::FileWatch;
use ccb_protocol::{
    config::Config as ChipConfig,
    keys::{Rejection, Rejects},
    segments::{Change, Segments},
};
use ccb_sysfs::{bus_error, error_at, invalid, is_absent, read, read_config};
use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
    sync::Arc,
};
use tokio::{sync::mpsc, task::JoinSet};

/// What the uevents of the module's panels and their input devices have in common.
pub const UEVENT_MARK: &[u8] = b"/auxdisplay/ccb";

struct Sysfs {
    folder: PathBuf,
    config: ChipConfig,
    framebuffer: File,
    segments_change: File,
    keypad: Arc<Keypad>,
}

fn read_rejects(folder: &Path) -> io::Result<Rejects> {
    let count = read(folder, "key_rejects")?;
    let cause = read(folder, "key_reject_cause")?;
    Ok(Rejects {
        count: count.and_then(|text| text.parse().ok()).unwrap_or(0),
        cause: cause.and_then(|name| Rejection::named(&name)),
    })
}

/// The bus's device and the chip's address, as in `ccb-42`. Unlike `ccbN`, a rebind keeps both.
fn read_place(folder: &Path, config: &ChipConfig) -> io::Result<String> {
    let link = folder.join("device");
    let bus = fs::read_link(&link).map_err(error_at(&link))?;
    let bus = bus.file_name().unwrap_or_default().to_string_lossy();
    Ok(format!("{bus}-{:02x}", config.address()))
}

fn read_as_found(device: &Sysfs) -> io::Result<AsFound> {
    let Sysfs { folder, config, .. } = device;
    let live = device.status()?.controls;
    let from_tree = read(folder, "device_tree_settings")?.unwrap_or_default();
    Ok(match read(folder, "written_settings")? {
        Some(written) => AsFound::listed(config, &live, &written, &from_tree),
        None => AsFound::guessed(config, &live),
    })
}

pub fn open(folder: &Path, journal: Option<PathBuf>) -> io::Result<Opened> {
    let files = FileWatch::new()?;
    files.watch_attributes(folder)?;
    let path = folder.join("segments_change");
    let device = Arc::new(Sysfs {
        folder: folder.into(),
        config: read_config(folder)?,
        framebuffer: File::open(folder.join("framebuffer"))?,
        segments_change: File::options()
            .write(true)
            .open(&path)
            .map_err(error_at(&path))?,
        keypad: Arc::new(Keypad::new(folder)),
    });
    let label = read(folder, "label")?.unwrap_or_default();
    let place = read_place(folder, &device.config)?;
    let facts = Facts {
        has_keys: read(folder, "key_fault")?.is_some(),
        as_found: read_as_found(&device)?,
        journal,
        ..Facts::new(label, device.config.clone(), "module", place)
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
        faceplate: None,
        events,
        tasks,
    })
}

async fn report_writes(files: FileWatch, events: mpsc::Sender<Event>) {
    while let Ok(writes) = files.changed().await {
        let mut framebuffer_changed = false;
        let mut status_changed = false;
        for write in &writes {
            match write.name.as_ref().and_then(|name| name.to_str()) {
                Some("framebuffer") => framebuffer_changed = true,
                // If these change the framebuffer, the module reports that file too.
                Some(name) if name.starts_with("segments") || name == "message" => {}
                Some(_) => status_changed = true,
                // An event with no name means that some were lost.
                None => {
                    framebuffer_changed = true;
                    status_changed = true;
                }
            }
        }
        if framebuffer_changed {
            let _ = events.send(Event::FramebufferChanged).await;
        }
        if status_changed {
            let _ = events.send(Event::StatusChanged).await;
        }
    }
}

impl Device for Sysfs {
    fn framebuffer(&self) -> io::Result<Segments> {
        let mut hex = [0; 512];
        let len = self.framebuffer.read_at(&mut hex, 0)?;
        let hex = std::str::from_utf8(&hex[..len]).map_err(invalid)?;
        Segments::parse_hex(hex, self.config.segments()).map_err(invalid)
    }

    fn status(&self) -> io::Result<Status> {
        let flag = |name| read(&self.folder, name).map(|text| text.as_deref() == Some("1"));
        let value = |control: Control| {
            let text = read(&self.folder, control.name())?.ok_or(ErrorKind::NotFound)?;
            Ok((
                control,
                control.parse(&self.config, &text).map_err(invalid)?,
            ))
        };
        Ok(Status {
            controls: Control::available(&self.config)
                .map(value)
                .collect::<io::Result<_>>()?,
            sleep_ack: flag("sleep_ack")?,
            key_fault: flag("key_fault")?,
            key_rejects: read_rejects(&self.folder)?,
            is_absent: is_absent(&self.folder)?,
            bus_error: bus_error(&self.folder)?,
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
            .map_err(error_at(&path))
    }

    fn set_key_access(&self, access: KeyAccess) -> io::Result<()> {
        self.keypad.set_access(access)
    }

    fn rescan(&self) {
        self.keypad.rescan();
    }
}
