// SPDX-License-Identifier: MIT

//! A chip with its faceplate's other parts, as one device.

use super::{input::Input, lamp::Lamp};
use crate::device::{
    event_channel, Control, Device, Event, Faceplate, KeyAccess, Opened, Status, FULL_BRIGHTNESS,
};
use crate::system::worker::{take_real_time_priority, Woken, Worker};
use crate::system::{threads::lock, trouble::Trouble};
use ccb_protocol::segments::{Change, Segments};
use std::{
    io,
    sync::{Arc, Mutex},
};
use tokio::sync::mpsc;

struct Lamps {
    percent: u32,
    all: Vec<Lamp>,
}

pub struct Whole {
    chip: Arc<dyn Device>,
    /// The chip's own, if it is simulated.
    faceplate: Option<Arc<dyn Faceplate>>,
    chip_has_keys: bool,
    input_keys: Vec<u16>,
    lamps: Mutex<Lamps>,
    /// It reads the input devices.
    worker: Arc<Worker>,
    events: mpsc::WeakSender<Event>,
    _troubles: Vec<Trouble>,
}

impl Whole {
    /// The lamps stay as they are until the first `set` or `rescan`.
    pub fn around(
        mut chip: Opened,
        inputs: Vec<Input>,
        lamps: Vec<Lamp>,
        troubles: Vec<Trouble>,
    ) -> io::Result<Opened> {
        let ((sender, events), worker) = (event_channel(), Worker::new()?);
        let whole = Arc::new(Self {
            chip: chip.device,
            faceplate: chip.faceplate.clone(),
            chip_has_keys: chip.facts.has_keys,
            input_keys: chip.facts.input_keys.keys().copied().collect(),
            lamps: Mutex::new(Lamps {
                percent: FULL_BRIGHTNESS,
                all: lamps,
            }),
            worker: worker.clone(),
            events: sender.downgrade(),
            _troubles: troubles,
        });
        if !inputs.is_empty() {
            let (reader, sender) = (worker.clone(), sender.clone());
            let real_label = chip.faceplate.is_none().then(|| chip.facts.label.clone());
            worker.spawn(&mut chip.tasks, move || {
                let _trouble = real_label.as_deref().map(take_real_time_priority);
                read_inputs(inputs, &reader, &sender);
            })?;
        }
        // This is not among the tasks that are stopped, since it ends with the chip's events.
        tokio::spawn(async move {
            while let Some(event) = chip.events.recv().await {
                let _ = sender.send(event).await;
            }
        });
        Ok(Opened {
            faceplate: chip.faceplate.map(|_| whole.clone() as _),
            device: whole,
            facts: chip.facts,
            events,
            tasks: chip.tasks,
        })
    }
}

fn read_inputs(mut inputs: Vec<Input>, worker: &Worker, events: &mpsc::Sender<Event>) {
    let report = |number, is_down| drop(events.blocking_send(Event::InputKey { number, is_down }));
    let mut woken = Woken::Asked;
    while woken != Woken::ToStop {
        for input in &mut inputs {
            if woken == Woken::Asked {
                input.open_if_there();
            }
            input.read(&report);
        }
        woken = worker.wait(
            &Vec::from_iter(inputs.iter().filter_map(Input::descriptor)),
            None,
        );
    }
}

impl Device for Whole {
    fn framebuffer(&self) -> io::Result<Segments> {
        self.chip.framebuffer()
    }

    fn status(&self) -> io::Result<Status> {
        let (mut status, lamps) = (self.chip.status()?, lock(&self.lamps));
        if !lamps.all.is_empty() {
            status.controls.insert(Control::Brightness, lamps.percent);
        }
        Ok(status)
    }

    fn draw(&self, change: &Change) -> io::Result<()> {
        self.chip.draw(change)
    }

    fn set(&self, control: Control, value: u32) -> io::Result<()> {
        if control != Control::Brightness {
            return self.chip.set(control, value);
        }
        let mut lamps = lock(&self.lamps);
        lamps.percent = value;
        lamps.all.iter_mut().for_each(|lamp| lamp.set(value));
        Ok(())
    }

    /// The other input devices are always the daemon's alone.
    fn set_key_access(&self, access: KeyAccess) -> io::Result<()> {
        match self.chip_has_keys {
            true => self.chip.set_key_access(access),
            false => Ok(()),
        }
    }

    fn rescan(&self) {
        self.chip.rescan();
        self.worker.wake();
        let Lamps { percent, all } = &mut *lock(&self.lamps);
        all.iter_mut().for_each(|lamp| lamp.set_if_new(*percent));
    }
}

impl Faceplate for Whole {
    fn hold(&self, keys: &[u16]) {
        self.faceplate.iter().for_each(|chip| chip.hold(keys));
        let Some(events) = self.events.upgrade() else {
            return;
        };
        for &number in &self.input_keys {
            let is_down = keys.contains(&number);
            let _ = events.try_send(Event::InputKey { number, is_down });
        }
    }

    fn glass(&self) -> Segments {
        self.faceplate
            .as_ref()
            .map(|it| it.glass())
            .unwrap_or_default()
    }

    fn violations(&self) -> u32 {
        self.faceplate.as_ref().map_or(0, |it| it.violations())
    }
}
