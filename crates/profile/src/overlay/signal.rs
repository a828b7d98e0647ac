// SPDX-License-Identifier: MIT

//! A panel's signals, and something for each that is wired.

use std::collections::BTreeMap;

/// A wire between a board and a panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Signal {
    /// Chip enable.
    Ce,
    /// The clock.
    Cl,
    /// Data into the chip.
    Di,
    /// Data out of the chip. On SPI, a second line beside MISO.
    DataOut,
    /// RES or INH.
    Reset,
    /// Says whether the faceplate is on.
    Detect,
    /// The contact of a knob that closes first when it is turned up.
    KnobA,
    /// The knob's other contact.
    KnobB,
    /// The button that has this Linux key code.
    Button(u16),
    /// Switches the lamp.
    Lamp,
}

impl Signal {
    /// Every signal of the bus and its chips.
    pub const ALL: &[Self] = &[
        Self::Ce,
        Self::Cl,
        Self::Di,
        Self::DataOut,
        Self::Reset,
        Self::Detect,
    ];

    /// Its name in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ce => "CE",
            Self::Cl => "CL",
            Self::Di => "DI",
            Self::DataOut => "DO",
            Self::Reset => "reset",
            Self::Detect => "detect",
            Self::KnobA => "knob A",
            Self::KnobB => "knob B",
            Self::Button(_) => "a button",
            Self::Lamp => "the lamp",
        }
    }

    /// Whether it goes to a knob or a button, whose drivers need its interrupt.
    pub fn is_contact(self) -> bool {
        matches!(self, Self::KnobA | Self::KnobB | Self::Button(_))
    }

    /// For one of [`Self::ALL`], its key in a `[[gpio]]` section.
    pub fn key(self) -> String {
        self.name().to_lowercase()
    }

    /// For one of [`Self::ALL`], its property in a device tree.
    pub fn property(self) -> String {
        self.key() + "-gpios"
    }
}

/// Something for each signal that is on a GPIO line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wired<T>(BTreeMap<Signal, T>);

impl<T> Default for Wired<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T> Wired<T> {
    /// Leaves out the signals that have nothing.
    pub fn new(signals: impl IntoIterator<Item = (Signal, Option<T>)>) -> Self {
        let wired = signals
            .into_iter()
            .filter_map(|(signal, it)| Some((signal, it?)));
        Self(wired.collect())
    }

    /// What this signal has.
    pub fn get(&self, signal: Signal) -> Option<&T> {
        self.0.get(&signal)
    }

    /// Gives a signal something, in place of what it had.
    pub fn insert(&mut self, signal: Signal, it: T) {
        self.0.insert(signal, it);
    }

    /// What each signal has.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.values_mut()
    }

    /// Each signal, in the order of [`Signal`].
    pub fn iter(&self) -> impl Iterator<Item = (Signal, &T)> {
        self.0.iter().map(|(&signal, it)| (signal, it))
    }

    /// Converts each in turn, and stops at the first error.
    pub fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(Signal, &T) -> Result<U, E>,
    ) -> Result<Wired<U>, E> {
        let converted = self
            .iter()
            .map(|(signal, it)| Ok((signal, convert(signal, it)?)));
        converted.collect::<Result<_, E>>().map(Wired)
    }

    /// The first two signals that have the same, and what they have.
    pub fn clash(&self) -> Option<(Signal, Signal, &T)>
    where
        T: PartialEq,
    {
        self.iter().find_map(|(second, it)| {
            let (first, _) = self
                .iter()
                .find(|other| other.0 < second && other.1 == it)?;
            Some((first, second, it))
        })
    }
}
