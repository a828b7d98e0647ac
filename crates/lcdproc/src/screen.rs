// SPDX-License-Identifier: MIT

//! A client's screen: its settings and its widgets.

use crate::limits::{COLUMNS, FRAME_DEPTH};
use crate::options::Options;
use crate::widget::{Kind, Widget};
use crate::words::{self, Refusal};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(125);
const DEFAULT_TICKS: u32 = 32;

/// A screen's class, lowest first. Only screens of the highest class are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Never shown.
    Hidden,
    /// For when there is nothing else.
    Background,
    /// The default.
    Info,
    /// An active client.
    Foreground,
    /// An important message.
    Alert,
    /// The client is asking for something.
    Input,
}

impl Priority {
    fn parse(word: &str) -> Option<Self> {
        Some(match (word, words::number(word)) {
            ("hidden", _) => Self::Hidden,
            ("background", _) | (_, 192..) => Self::Background,
            ("info", _) | (_, 65..=191) => Self::Info,
            ("foreground", _) | (_, 1..=64) => Self::Foreground,
            ("alert", _) => Self::Alert,
            ("input", _) => Self::Input,
            _ => return None,
        })
    }

    pub(crate) fn takes_turns(self) -> bool {
        matches!(self, Self::Info | Self::Foreground)
    }
}

/// Where a row is: its number, and then its number in each frame that it is inside.
pub type RowPath = Vec<u16>;

pub struct Screen {
    pub name: String,
    pub priority: Priority,
    pub width: u16,
    pub height: u16,
    /// The least time for which it is shown, when screens take turns.
    pub duration: Duration,
    /// How much more it may be shown before it is deleted.
    pub time_left: Option<Duration>,
    /// The row that its next turn starts at.
    pub bookmark: RowPath,
    /// Oldest first, so a frame comes before what is in it.
    pub widgets: Vec<Widget>,
}

impl Screen {
    pub fn new(name: String, display: &Options) -> Self {
        Self {
            name,
            priority: Priority::Info,
            width: display.width,
            height: display.height,
            duration: TICK * DEFAULT_TICKS,
            time_left: None,
            bookmark: RowPath::new(),
            widgets: Vec::new(),
        }
    }

    /// Applies one option of `screen_set`, taking its value from `values`.
    pub fn set<'a>(
        &mut self,
        option: &str,
        values: &mut impl Iterator<Item = &'a str>,
    ) -> Result<(), Refusal> {
        let mut value = || {
            let missing = || format!("-{option} requires a parameter");
            values.next().ok_or_else(missing)
        };
        // LCDd ignores any other number.
        let positive = |word| u32::try_from(words::number(word)).ok().filter(|&n| n > 0);
        let cells = |word| positive(word).map(|n| u16::try_from(n).unwrap_or(u16::MAX));
        let time = |word| positive(word).map(|ticks| TICK * ticks);
        let check_cursor = |word, edge| match cells(word) {
            Some(place) if place <= edge => Ok(()),
            _ => Err("Cursor position outside screen"),
        };
        match option {
            "priority" => {
                self.priority = Priority::parse(value()?).ok_or("invalid argument at -priority")?;
            }
            "duration" => self.duration = time(value()?).unwrap_or(self.duration),
            "timeout" => self.time_left = time(value()?).or(self.time_left),
            "wid" => self.width = cells(value()?).unwrap_or(self.width).min(COLUMNS),
            "hgt" => self.height = cells(value()?).unwrap_or(self.height),
            "cursor_x" => check_cursor(value()?, self.width)?,
            "cursor_y" => check_cursor(value()?, self.height)?,
            "backlight" => {
                if !["on", "off", "toggle", "blink", "flash", "open"].contains(&value()?) {
                    return Err("unknown backlight mode".into());
                }
            }
            "name" | "heartbeat" | "cursor" => value().map(drop)?,
            _ => return Err("invalid parameter".into()),
        }
        Ok(())
    }

    pub fn widget(&self, name: &str) -> Option<&Widget> {
        self.widgets.iter().find(|widget| widget.name == name)
    }

    pub fn widget_mut(&mut self, name: &str) -> Option<&mut Widget> {
        self.widgets.iter_mut().find(|widget| widget.name == name)
    }

    /// Checks that a widget may go in this frame.
    pub fn check_frame(&self, name: &str) -> Result<(), Refusal> {
        let frame = self.widget(name).filter(|it| it.kind == Kind::Frame);
        let frames = std::iter::successors(frame, |it| self.widget(it.frame.as_ref()?));
        match frames.count() {
            0 => Err("Error finding frame".into()),
            1..=FRAME_DEPTH => Ok(()),
            _ => Err(format!("Frames nest at most {FRAME_DEPTH} deep")),
        }
    }

    /// Deletes a widget, and all that is inside it.
    pub fn delete_widget(&mut self, name: &str) {
        let mut gone_frames = Vec::new();
        self.widgets.retain(|widget| {
            let is_inside = |frame| gone_frames.contains(frame);
            let goes = widget.name == name || widget.frame.as_ref().is_some_and(is_inside);
            if goes && widget.kind == Kind::Frame {
                gone_frames.push(widget.name.clone());
            }
            !goes
        });
    }
}
