// SPDX-License-Identifier: MIT

//! Raw samples: a little-endian number each, with a bit for each probe.

use super::metadata::Metadata;
use crate::input::{OnSample, Sample, ASSUMED_SAMPLE_SECONDS};
use crate::Error;

/// How many samples are compared at once, to get quickly through a bus at rest.
const BLOCK_SAMPLES: usize = 256;

pub struct Samples<'a> {
    metadata: &'a Metadata,
    /// How many samples came before `pending`.
    count: u64,
    /// Between calls, the start of a sample whose end is still to come.
    pending: Vec<u8>,
}

impl<'a> Samples<'a> {
    pub fn new(metadata: &'a Metadata) -> Self {
        Self {
            metadata,
            count: 0,
            pending: Vec::new(),
        }
    }

    /// Takes the next bytes, which may end anywhere.
    pub fn push(&mut self, bytes: &[u8], each: OnSample) -> Result<(), Error> {
        let size = self.metadata.sample_bytes;
        self.pending.extend_from_slice(bytes);
        let whole = self.pending.len() / size * size;
        for block in self.pending[..whole].chunks(BLOCK_SAMPLES * size) {
            let is_steady = block[size..] == block[..block.len() - size];
            let of_interest = if is_steady { &block[..size] } else { block };
            let mut previous = None;
            for (number, raw) in (self.count..).zip(of_interest.chunks(size)) {
                if previous.replace(raw) != Some(raw) {
                    each(self.sample(number, raw))?;
                }
            }
            self.count += (block.len() / size) as u64;
        }
        self.pending.drain(..whole);
        Ok(())
    }

    fn sample(&self, number: u64, raw: &[u8]) -> Sample {
        let level = |&bit: &usize| u64::from((raw[bit / 8] >> (bit % 8)) & 1);
        let bits = self.metadata.probes.keys().rev();
        let period = self.metadata.rate_hz.map(f64::recip);
        Sample {
            seconds: number as f64 * period.unwrap_or(ASSUMED_SAMPLE_SECONDS),
            levels: bits.fold(0, |levels, bit| (levels << 1) | level(bit)),
        }
    }
}
