// SPDX-License-Identifier: MIT

//! One layout that the chip may have, and frames packed by it.

use crate::Error;
use ccb_protocol::{
    config::{Config, Wiring},
    control::{Bit, Function},
    layout::{Frame, Packet},
    segments::Segments,
    setting::Setting,
};

/// Transfers, in the order in which they are sent.
pub type Packets = Vec<Packet>;

#[derive(Debug)]
pub struct Candidate(Config);

impl Candidate {
    /// Takes the duty, bias and key rows of `panel`, but neither its ports nor an external clock.
    pub fn new(panel: &Config, layout: &[String]) -> Result<Self, Error> {
        let chip = panel.chip();
        let layout: Vec<_> = layout.iter().map(String::as_str).collect();
        let bias = panel.default_settings()[Setting::Bias];
        let wiring = Wiring {
            duty: panel.duty().map(u32::from),
            bias: chip.table(Function::Bias).map(|_| bias.into()),
            key_rows: chip.keys.as_ref().map(|_| panel.key_rows().into()),
            layout: &layout,
            ..Wiring::default()
        };
        let config = Config::new(chip, &wiring);
        config
            .map(Self)
            .map_err(|error| Error::Wiring(error.to_string()))
    }

    pub fn config(&self) -> &Config {
        &self.0
    }

    pub fn address(&self) -> u8 {
        self.0.address()
    }

    pub fn layout(&self) -> Vec<String> {
        let transfers = self.0.layout().transfers();
        transfers.map(|transfer| transfer.to_string()).collect()
    }

    fn pack(&self, frame: &Frame) -> Packets {
        let transfers = self.0.layout().transfers();
        transfers.map(|transfer| transfer.encode(frame)).collect()
    }

    /// Every display and control bit 0.
    pub fn zeros(&self) -> Packets {
        self.pack(&Frame::default())
    }

    /// `display`, with these settings turned on.
    pub fn showing(&self, display: Segments, turned_on: &[Setting]) -> Packets {
        let mut settings = self.0.default_settings();
        for &setting in turned_on {
            settings[setting] = 1;
        }
        let control = self.0.control(&settings);
        self.pack(&Frame { display, control })
    }

    /// Dark, and asleep if the chip can sleep.
    pub fn at_rest(&self) -> Packets {
        self.showing(Segments::EMPTY, &[Setting::Blank, Setting::Sleep])
    }

    /// The bits in the first transfer.
    pub fn length(&self) -> usize {
        self.zeros()[0].len()
    }

    /// Where the first transfer has its sleep bit, counted from 0, if it has one.
    pub fn sleep_place(&self) -> Option<usize> {
        let control = [Bit::S0, Bit::SP].into_iter().collect();
        let display = Segments::EMPTY;
        self.places_of(&Frame { display, control }, 0).next()
    }

    /// How many display bits this transfer has.
    pub fn display_bits(&self, transfer: usize) -> u16 {
        let all_lit = Frame {
            display: (1..=self.0.segments()).collect(),
            ..Frame::default()
        };
        self.places_of(&all_lit, transfer).count() as u16
    }

    /// Where this transfer of `frame` differs from all zeros.
    fn places_of(&self, frame: &Frame, transfer: usize) -> impl Iterator<Item = usize> {
        let (packet, zeros) = (self.pack(frame)[transfer], self.zeros()[transfer]);
        (0..packet.len()).filter(move |&place| packet.get(place) != zeros.get(place))
    }
}
