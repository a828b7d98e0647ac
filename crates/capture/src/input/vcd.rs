// SPDX-License-Identifier: MIT

//! Value change dumps. One-bit variables are the channels; vectors and reals are passed over.

use super::lines::Lines;
use super::{time, too_many_channels, Body, Header, Sample, ASSUMED_SAMPLE_SECONDS, MAX_CHANNELS};
use crate::error::{printable, Error};

/// The most words in a `$var` or `$timescale`.
const MAX_WORDS: usize = 32;

#[derive(Default)]
struct Vcd {
    /// The identifier code of each channel.
    codes: Vec<String>,
    tick_seconds: Option<f64>,
    rate_hz: Option<f64>,
    /// Whether `$enddefinitions` is still to come in the first line of the body.
    in_header: bool,
    in_comment: bool,
    /// The value of a vector whose code is the next word.
    vector: Option<String>,
    ticks: Option<u64>,
    sample: Sample,
    has_values: bool,
}

pub(super) fn start(
    lines: &mut Lines,
    rate_hz: Option<f64>,
) -> Result<(Header, Box<dyn Body>), Error> {
    let mut vcd = Vcd {
        rate_hz,
        ..Vcd::default()
    };
    let mut names = Vec::new();
    let mut keyword = None;
    let mut words = Vec::new();
    'header: loop {
        for word in lines.text().split_whitespace() {
            match keyword.as_deref() {
                None if word.eq_ignore_ascii_case("$enddefinitions") => break 'header,
                None if word.starts_with('$') => keyword = Some(word.to_ascii_lowercase()),
                None => {
                    let word = printable(word);
                    return Err(lines.error(format!("'{word}' is not a VCD declaration")));
                }
                Some(declaration) if word.eq_ignore_ascii_case("$end") => {
                    vcd.declare(declaration, &words, &mut names)
                        .map_err(|cause| lines.error(cause))?;
                    keyword = None;
                    words.clear();
                }
                Some("$var" | "$timescale") if words.len() == MAX_WORDS => {
                    return Err(lines.error(format!("no $end within {MAX_WORDS} words")));
                }
                Some("$var" | "$timescale") => words.push(word.to_owned()),
                Some("$comment") if words.len() < MAX_WORDS => words.push(word.to_owned()),
                Some(_) => {}
            }
        }
        if !lines.advance()? {
            return Err(Error::Truncated);
        }
    }
    vcd.in_header = true;
    let header = Header {
        format: "VCD",
        names,
        timed: vcd.tick_seconds.is_some(),
        sample_seconds: vcd.rate_hz.map(f64::recip),
        warnings: Vec::new(),
    };
    Ok((header, Box::new(vcd)))
}

impl Vcd {
    fn declare(
        &mut self,
        keyword: &str,
        words: &[String],
        names: &mut Vec<String>,
    ) -> Result<(), String> {
        match (keyword, words) {
            ("$timescale", _) => {
                let text = words.join(" ");
                let tick = time::quantity(&text)
                    .and_then(|(count, unit)| Some(count * time::unit_seconds(&unit)?));
                let cause = || format!("'{}' is not a timescale", printable(&text));
                self.tick_seconds = Some(tick.ok_or_else(cause)?);
            }
            // sigrok's is "Acquisition with 4/8 channels at 1 MHz".
            ("$comment", [first, .., at, value, unit]) if first == "Acquisition" && at == "at" => {
                self.rate_hz = time::rate_hz(&format!("{value} {unit}")).or(self.rate_hz);
            }
            ("$var", [_, width, code, _, ..]) if width != "1" || self.codes.contains(code) => {}
            ("$var", _) if names.len() == MAX_CHANNELS => return Err(too_many_channels()),
            ("$var", [_, _, code, name @ ..]) if !name.is_empty() => {
                self.codes.push(code.clone());
                names.push(name.join(" "));
            }
            ("$var", _) => return Err("$var needs a type, a width, a code and a name".into()),
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, code: &str, level: &str) -> Option<()> {
        let channel = self.codes.iter().position(|known| known == code)?;
        self.sample.set(channel, level)?;
        self.has_values = true;
        Some(())
    }

    fn word(&mut self, word: &str, samples: &mut Vec<Sample>) -> Result<(), String> {
        let bad = |what| format!("'{}' {what}", printable(word));
        if let Some(value) = self.vector.take() {
            // A wider variable is no channel, so it changes nothing.
            self.change(word, &value);
            return Ok(());
        }
        match word.split_at_checked(1).unwrap_or_default() {
            _ if self.in_header => self.in_header = !word.eq_ignore_ascii_case("$enddefinitions"),
            _ if self.in_comment => self.in_comment = !word.eq_ignore_ascii_case("$end"),
            ("$", keyword) => self.in_comment = keyword.eq_ignore_ascii_case("comment"),
            ("#", ticks) => {
                let ticks: u64 = ticks.parse().map_err(|_| bad("is not a time"))?;
                if Some(ticks) < self.ticks {
                    return Err(bad("is earlier than the time before it"));
                }
                if Some(ticks) > self.ticks {
                    samples.extend(self.last());
                }
                self.ticks = Some(ticks);
                self.sample.seconds =
                    ticks as f64 * self.tick_seconds.unwrap_or(ASSUMED_SAMPLE_SECONDS);
            }
            ("b" | "B" | "r" | "R", value) => self.vector = Some(value.to_owned()),
            (level, code) => self
                .change(code, level)
                .ok_or_else(|| bad("is not a level of a declared channel"))?,
        }
        Ok(())
    }
}

impl Body for Vcd {
    fn line(&mut self, line: &str, samples: &mut Vec<Sample>) -> Result<(), String> {
        line.split_whitespace()
            .try_for_each(|word| self.word(word, samples))
    }

    fn last(&self) -> Option<Sample> {
        self.has_values.then_some(self.sample)
    }
}
