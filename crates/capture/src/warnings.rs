// SPDX-License-Identifier: MIT

//! Everything that the user should know before trusting a report.

use crate::catalogue::Catalogue;
use crate::device::Device;
use crate::input::Header;
use crate::survey::Survey;
use crate::words::{self, count};

pub fn all(survey: &Survey, header: &Header, catalogue: &Catalogue) -> Vec<String> {
    let mut warnings: Vec<_> = survey.panels().filter_map(words::rivals).collect();
    if let Some(line) = survey.flaws.cut_line {
        warnings.push(format!("the file is truncated in line {line}"));
    }
    if survey.flaws.ends_in_transfer {
        warnings.push("the capture is truncated inside a transfer, which is left out".into());
    }
    if survey.flaws.glitches > 0 {
        warnings.push(format!(
            "dropped {} far shorter than the clock's pulses; short leads and a ground close to \
             the bus cure ringing",
            count(survey.flaws.glitches, "glitch")
        ));
    }
    let damage = about_damage(survey);
    let advice = survey.bus.timing.advice().filter(|_| !damage.is_empty());
    warnings.extend(damage.into_iter().chain(advice));
    warnings.extend(survey.panels().filter_map(about_spare_bits));
    warnings.extend(about_the_lines(survey));
    if !header.timed {
        warnings.push("the file has no time unit or sample rate; times assume 1 MHz".into());
    }
    warnings.extend(header.warnings.iter().cloned());
    if !survey.devices.is_empty() && survey.panels().next().is_none() {
        warnings.push("no address looks like an LCD driver's; name one with --address".into());
    }
    if let (Some(wish), None) = (&catalogue.wish, survey.glass_address) {
        warnings.push(format!("no {wish} fits any write"));
    }
    warnings
}

fn about_damage(survey: &Survey) -> Vec<String> {
    let (flaws, totals) = (&survey.flaws, &survey.totals);
    let mut warnings = Vec::new();
    if flaws.unordered_edges > 0 {
        warnings.push(format!(
            "CL rises in the same sample as CE or DI moves ({} in all); sample faster to be sure \
             of those bits",
            flaws.unordered_edges
        ));
    }
    if flaws.late_bits > 0 {
        warnings.push(format!(
            "DI moves just after CL rises, which it mostly does not ({} in all); those bits may \
             be wrong",
            flaws.late_bits
        ));
    }
    if flaws.lost_addresses > 0 {
        let transfers = count(flaws.lost_addresses, "transfer");
        warnings.push(format!(
            "the address is damaged in {transfers}, from which nothing is taken"
        ));
    }
    for (damage, &reads) in &totals.damaged_reads {
        let reads = count(reads, "damaged read");
        warnings.push(format!("no key is taken from {reads}: {damage}"));
    }
    warnings.extend(survey.panels().filter_map(about_misfits));
    warnings
}

fn about_misfits(device: &Device) -> Option<String> {
    let (misfits, writes) = (device.misfits, count(device.writes, "write"));
    let these = format!("{misfits} of {writes} to {:02X}", device.address);
    match (device.fits.first(), &device.nearest) {
        _ if misfits == 0 => None,
        (Some(fit), _) => Some(format!(
            "the {} does not fit {these}, from which no state is taken",
            words::chip(&fit.config)
        )),
        (None, Some(nearest)) => Some(format!(
            "the length looks damaged in {these}; the nearest chip is the {}, which fits {}",
            words::chip(&nearest.config),
            nearest.writes
        )),
        (None, None) => Some(format!("the length looks damaged in {these}")),
    }
}

fn about_spare_bits(device: &Device) -> Option<String> {
    let fit = device.fits.first().filter(|fit| fit.with_spare_bits > 0)?;
    Some(format!(
        "spare bits of the {} are set in {} to {:02X}, and were ignored. A lamp test does that; \
         if it is another chip, --chip ccb-lcd takes no bit as spare",
        words::chip(&fit.config),
        count(fit.with_spare_bits, "write"),
        device.address
    ))
}

fn about_the_lines(survey: &Survey) -> Vec<String> {
    let bus = &survey.bus;
    let mut warnings = Vec::new();
    let inverted = bus.inverted();
    if !inverted.is_empty() {
        let is_confirmed = survey.devices.iter().any(|device| !device.fits.is_empty());
        let doubt = match is_confirmed {
            true => "",
            false => "; no known chip confirms which lines are",
        };
        let verb = if inverted.len() == 1 { "is" } else { "are" };
        let lines = inverted.join(", ").to_uppercase();
        warnings.push(format!(
            "{lines} {verb} inverted, as if probed before an inverter{doubt}"
        ));
    }
    if survey.totals.reads > 0 && bus.data_out.is_none() {
        warnings.push("no channel behaves like DO, so the keys are unknown; try --do".into());
    }
    for other in bus.other_enables.iter().filter(|other| other.has_panel) {
        let (channel, name) = (other.line.channel, survey.name(other.line));
        warnings.push(format!(
            "a known LCD driver has its CE on '{name}'; see it with --ce {channel}"
        ));
    }
    warnings
}
