// SPDX-License-Identifier: MIT

//! The remote control of one source, with no I/O and no clock: keys and its status go in, and orders
//! for it and notices for the panel come out. A key never waits for the source.

#[cfg(test)]
mod tests;

use super::notice::Notice;
use super::status::{State, Status};
use crate::roles::KeyRole;
use ccb_client::KeyAction;
use std::collections::VecDeque;

/// Presses that may wait for a slow source.
const MAX_ORDERS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    PlayOrPause,
    Pause,
    Stop,
    Next,
    Previous,
    Seek { seconds: i32 },
    SetVolume(u8),
    ToggleRepeat,
    ToggleRandom,
    PlayPreset(u8),
    StorePreset(u8),
}

impl Order {
    pub fn starts_a_song(self, state: State) -> bool {
        match self {
            Self::PlayPreset(_) => true,
            Self::Next | Self::Previous => state == State::Stopped,
            Self::PlayOrPause => state != State::Playing,
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Steps {
    pub volume_percent: u8,
    pub seek_seconds: u16,
}

/// A key that went down while the source was there.
struct Hold {
    key: KeyRole,
    /// Holding it has done something, so its release is no short press.
    is_spent: bool,
}

pub struct Remote {
    steps: Steps,
    /// `None` while the source is away.
    status: Option<Status>,
    preset: Option<u8>,
    /// The volume last shown, until the source has had it. Steps count from here, not from its answers.
    wanted_volume: Option<u8>,
    /// No source has a mute, so it is a volume of 0 and this memory.
    volume_before_mute: Option<u8>,
    holds: Vec<Hold>,
    orders: VecDeque<Order>,
    notices: Vec<Notice>,
}

impl Remote {
    pub fn new(steps: Steps) -> Self {
        Self {
            steps,
            status: None,
            preset: None,
            wanted_volume: None,
            volume_before_mute: None,
            holds: Vec::new(),
            orders: VecDeque::new(),
            notices: Vec::new(),
        }
    }

    pub fn status(&self) -> Option<&Status> {
        self.status.as_ref()
    }

    /// The preset that is playing or paused.
    pub fn preset(&self) -> Option<u8> {
        self.preset
    }

    pub fn is_muted(&self) -> bool {
        self.volume_before_mute.is_some()
    }

    pub fn has_orders(&self) -> bool {
        !self.orders.is_empty()
    }

    pub fn take_order(&mut self) -> Option<Order> {
        self.orders.pop_front()
    }

    /// The oldest comes first.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    pub fn tell(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    /// Takes a status that was read after every order taken so far had been carried out.
    pub fn learn(&mut self, status: Status, preset: Option<u8>) {
        if let Some(old) = self.status.take() {
            self.tell_changes(&old, &status);
            if let Some(new_preset) = preset.filter(|_| preset != self.preset) {
                self.tell(Notice::Preset(new_preset));
            }
        }
        if !self.orders.iter().any(is_volume) {
            self.wanted_volume = None;
            if status.volume.is_some_and(|percent| percent > 0) {
                self.volume_before_mute = None;
            }
        }
        self.status = Some(status);
        self.preset = preset;
    }

    fn tell_changes(&mut self, old: &Status, new: &Status) {
        match new.state {
            same if same == old.state => {}
            // A word would hide the error's own.
            _ if new.error.is_some() => {}
            State::Playing => self.tell(Notice::Playing),
            State::Stopped => self.tell(Notice::Stopped),
            State::Paused => {}
        }
        if new.repeat != old.repeat {
            self.tell(Notice::Repeat(new.repeat));
        }
        if new.random != old.random {
            self.tell(Notice::Random(new.random));
        }
        if let (Some(before), Some(now)) = (old.volume, new.volume) {
            let is_another_clients = self.wanted_volume.is_none() && now != before;
            if is_another_clients {
                self.tell(Notice::Volume(now));
            }
        }
    }

    /// The source has gone, and what it was yet to be told goes with it.
    pub fn lose(&mut self) {
        if self.has_orders() {
            self.tell(Notice::Away);
        }
        self.status = None;
        self.preset = None;
        self.wanted_volume = None;
        self.holds.clear();
        self.orders.clear();
    }

    pub fn key(&mut self, key: KeyRole, action: KeyAction) {
        let hold = self.holds.iter().position(|hold| hold.key == key);
        match (action, hold) {
            (KeyAction::Pressed, _) if self.status.is_none() => self.tell(Notice::Away),
            (KeyAction::Pressed, _) => {
                self.holds.retain(|hold| hold.key != key);
                self.holds.push(Hold {
                    key,
                    is_spent: false,
                });
                self.press(key);
            }
            (_, None) => {}
            (KeyAction::Released, Some(hold)) => {
                if !self.holds.remove(hold).is_spent {
                    self.end_short_press(key);
                }
            }
            (KeyAction::Repeated | KeyAction::LongPressed, Some(hold)) => {
                let has_acted = self.keep_holding(key, action);
                self.holds[hold].is_spent |= has_acted;
            }
        }
    }

    fn press(&mut self, key: KeyRole) {
        match key {
            KeyRole::Play => self.order(Order::PlayOrPause),
            KeyRole::Stop => self.order(Order::Stop),
            KeyRole::Repeat => self.order(Order::ToggleRepeat),
            KeyRole::Random => self.order(Order::ToggleRandom),
            KeyRole::VolumeUp | KeyRole::VolumeDown | KeyRole::Mute => self.change_volume(key),
            _ => {}
        }
    }

    /// Returns whether that did anything.
    fn keep_holding(&mut self, key: KeyRole, action: KeyAction) -> bool {
        let can_seek = self.status.as_ref().is_some_and(Status::can_seek);
        let step = i32::from(self.steps.seek_seconds);
        match (key, action) {
            (KeyRole::VolumeUp | KeyRole::VolumeDown, KeyAction::Repeated) => {
                self.change_volume(key)
            }
            (KeyRole::Next, KeyAction::Repeated) if can_seek => self.seek(step),
            (KeyRole::Previous, KeyAction::Repeated) if can_seek => self.seek(-step),
            (KeyRole::Preset(preset), KeyAction::LongPressed) => {
                self.order(Order::StorePreset(preset))
            }
            _ => return false,
        }
        true
    }

    fn end_short_press(&mut self, key: KeyRole) {
        match key {
            KeyRole::Next => self.order(Order::Next),
            KeyRole::Previous => self.order(Order::Previous),
            KeyRole::Preset(preset) => self.order(Order::PlayPreset(preset)),
            _ => {}
        }
    }

    pub fn order(&mut self, order: Order) {
        if self.status.is_some() && self.orders.len() < MAX_ORDERS {
            self.orders.push_back(order);
        }
    }

    fn seek(&mut self, step: i32) {
        match self.orders.back_mut() {
            Some(Order::Seek { seconds }) => *seconds = seconds.saturating_add(step),
            _ => self.order(Order::Seek { seconds: step }),
        }
    }

    fn change_volume(&mut self, key: KeyRole) {
        let Some(now) = self.volume() else {
            return self.tell(Notice::NoMixer);
        };
        let audible = self.volume_before_mute.take().unwrap_or(now);
        let step = self.steps.volume_percent;
        let volume = match key {
            KeyRole::VolumeUp => audible.saturating_add(step).min(100),
            KeyRole::VolumeDown => audible.saturating_sub(step),
            _ if now == 0 => audible,
            _ => {
                self.volume_before_mute = Some(now);
                0
            }
        };
        self.tell(match self.volume_before_mute {
            Some(_) => Notice::Muted,
            None => Notice::Volume(volume),
        });
        self.order_volume(volume);
    }

    /// Changes the volume with no notice, if there is a mixer.
    pub fn set_volume(&mut self, volume: u8) {
        if self.volume().is_some_and(|now| now != volume) {
            self.volume_before_mute = None;
            self.order_volume(volume);
        }
    }

    pub fn volume(&self) -> Option<u8> {
        self.wanted_volume.or(self.status.as_ref()?.volume)
    }

    fn order_volume(&mut self, volume: u8) {
        // Only the latest matters, so none is left to play out after the key's release.
        self.orders.retain(|order| !is_volume(order));
        self.orders.push_back(Order::SetVolume(volume));
        self.wanted_volume = Some(volume);
    }
}

fn is_volume(order: &Order) -> bool {
    matches!(order, Order::SetVolume(_))
}
