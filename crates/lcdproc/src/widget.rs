// SPDX-License-Identifier: MIT

//! A widget, and the arguments of `widget_set` for each kind.

use crate::options::Sign;
use crate::text::with_steady_colons;
use crate::words::{self, Refusal};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    String,
    Title,
    Scroller,
    HorizontalBar,
    VerticalBar,
    Icon,
    Number,
    Frame,
}

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "string" => Self::String,
            "title" => Self::Title,
            "scroller" => Self::Scroller,
            "hbar" => Self::HorizontalBar,
            "vbar" => Self::VerticalBar,
            "icon" => Self::Icon,
            "num" => Self::Number,
            "frame" => Self::Frame,
            _ => return None,
        })
    }

    /// How many arguments come before the text, for a kind that has one.
    pub fn arguments_before_text(self) -> Option<usize> {
        match self {
            Self::Title => Some(0),
            Self::String => Some(2),
            Self::Scroller => Some(6),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Sign(Sign),
    /// One that is written in the text. Mere decoration is a space.
    Symbol(char),
}

impl Icon {
    fn named(name: &str) -> Option<Self> {
        Some(Self::Symbol(match &*name.to_ascii_uppercase() {
            "PLAY" => return Some(Self::Sign(Sign::Play)),
            "PAUSE" => return Some(Self::Sign(Sign::Pause)),
            "STOP" => return Some(Self::Sign(Sign::Stop)),
            "PLAYR" | "SELECTOR_AT_RIGHT" => '◀',
            "SELECTOR_AT_LEFT" => '▶',
            "FF" => '⏩',
            "FR" => '⏪',
            "NEXT" => '⏭',
            "PREV" => '⏮',
            "REC" => return Some(Self::Sign(Sign::Record)),
            "ARROW_UP" => '↑',
            "ARROW_DOWN" => '↓',
            "ARROW_LEFT" => '←',
            "ARROW_RIGHT" => '→',
            "CHECKBOX_ON" => '✓',
            "CHECKBOX_OFF" => '✗',
            "CHECKBOX_GRAY" => '·',
            "HEART_OPEN" | "HEART_FILLED" => '♥',
            "ELLIPSIS" => '…',
            "BLOCK_FILLED" => ' ',
            _ => return None,
        }))
    }

    /// What stands in the text, on a panel that has these signs.
    pub fn character(self, signs: &BTreeSet<Sign>) -> char {
        match self {
            Self::Sign(sign) if signs.contains(&sign) => ' ',
            // Playing is the usual state, and not worth two cells of a short line.
            Self::Sign(Sign::Play) => ' ',
            Self::Sign(Sign::Pause) => '⏸',
            Self::Sign(Sign::Stop) => '■',
            Self::Sign(Sign::Record) => '●',
            Self::Symbol(symbol) => symbol,
        }
    }
}

/// What a widget draws.
pub enum Content {
    String(String),
    /// A text that is shown whole, however few its columns: a scroller's or a title's.
    Boxed {
        right: u16,
        text: String,
    },
    HorizontalBar {
        pixels: i32,
    },
    VerticalBar {
        pixels: i32,
    },
    Icon(Icon),
    /// A big digit, colon or space.
    Number(char),
    /// With the size of its inside.
    Frame {
        width: u16,
        height: u16,
    },
}

/// What `widget_set` gives a widget. Columns and rows count from 1, and 0 hides it.
pub struct Placed {
    pub x: u16,
    pub y: u16,
    pub content: Content,
}

impl Placed {
    pub fn parse(
        kind: Kind,
        arguments: &[&str],
        charset: &words::Charset,
    ) -> Result<Self, Refusal> {
        let coordinate = |word| words::unsigned(word).ok_or("Invalid coordinates");
        let boxed = |right, text| Content::Boxed {
            right,
            text: words::text(text, charset),
        };
        let at = |x, y| Ok::<_, Refusal>((coordinate(x)?, coordinate(y)?));
        let ((x, y), content) = match (kind, arguments) {
            (Kind::String, &[x, y, text]) => {
                (at(x, y)?, Content::String(words::text(text, charset)))
            }
            (Kind::Title, &[text]) => ((1, 1), boxed(u16::MAX, text)),
            (Kind::Scroller, &[left, top, right, bottom, direction, _speed, text]) => {
                let (start, (right, _)) = (at(left, top)?, at(right, bottom)?);
                check_direction(direction, &['h', 'v', 'm'])?;
                (start, boxed(right, text))
            }
            (Kind::HorizontalBar, &[x, y, length]) => {
                let pixels = words::number(length);
                (at(x, y)?, Content::HorizontalBar { pixels })
            }
            (Kind::VerticalBar, &[x, y, length]) => {
                let pixels = words::number(length);
                (at(x, y)?, Content::VerticalBar { pixels })
            }
            (Kind::Icon, &[x, y, name]) => (
                at(x, y)?,
                Content::Icon(Icon::named(name).ok_or("Invalid icon name")?),
            ),
            (Kind::Number, &[x, digit]) => {
                ((coordinate(x)?, 1), Content::Number(big_character(digit)?))
            }
            (Kind::Frame, &[left, top, right, bottom, width, height, direction, _speed]) => {
                let (start, _, (width, height)) =
                    (at(left, top)?, at(right, bottom)?, at(width, height)?);
                check_direction(direction, &['h', 'v'])?;
                (start, Content::Frame { width, height })
            }
            _ => return Err("Wrong number of arguments".into()),
        };
        Ok(Self { x, y, content })
    }

    pub fn text(&self) -> &str {
        match &self.content {
            Content::String(text) | Content::Boxed { text, .. } => text,
            _ => "",
        }
    }
}

fn check_direction(word: &str, allowed: &[char]) -> Result<(), Refusal> {
    let is_allowed = word.starts_with(allowed);
    is_allowed.then_some(()).ok_or("Invalid direction".into())
}

fn big_character(word: &str) -> Result<char, Refusal> {
    Ok(match words::unsigned(word).ok_or("Invalid number")? {
        10 => ':',
        digit => char::from_digit(digit.into(), 10).unwrap_or(' '),
    })
}

pub struct Widget {
    pub name: String,
    pub kind: Kind,
    /// The name of the frame that it is in.
    pub frame: Option<String>,
    /// `None` until it is first set.
    pub placed: Option<Placed>,
}

impl Widget {
    pub fn text(&self) -> &str {
        self.placed.as_ref().map_or("", Placed::text)
    }

    pub fn set(&mut self, mut placed: Placed) {
        if let Content::String(text) | Content::Boxed { text, .. } = &mut placed.content {
            *text = with_steady_colons(self.text(), std::mem::take(text));
        }
        self.placed = Some(placed);
    }
}
