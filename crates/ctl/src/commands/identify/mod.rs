// SPDX-License-Identifier: MIT

//! `identify`: settles a doubtful layout on the chip, with no daemon.

mod binding;
mod subject;
mod terminal;

use crate::{failure::Result, globals::Globals, output::say};
use binding::Binding;
use ccb_identify::{Finding, Test, User, Wired};
use ccb_lines::{Claim, LinePins, SpiDevice};
use ccb_profile::overlay::Signal;
use ccb_protocol::{
    bus::{Bus, Clock},
    config::Config,
};
use std::path::PathBuf;
use subject::Subject;
use terminal::Terminal;

#[derive(clap::Args)]
pub struct Options {
    /// Test a [[gpio]] panel of this file [default: the module's panel, or else the daemon's file]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(globals: &Globals, options: Options) -> Result {
    let subject = Subject::find(options.config.as_deref(), globals.panel.as_deref())?;
    let wired = Wired {
        data_out: subject.lines.has_data_out(),
        reset: subject.lines.lines.get(Signal::Reset).is_some(),
    };
    let test = Test::new(&subject.config, wired)?;
    let mut terminal = Terminal::open()?;
    subject.binding.as_ref().map(Binding::unbind).transpose()?;
    let outcome = run_on_lines(&test, &subject, &mut terminal);

    let in_use = subject.config.layout().to_string();
    let is_in_use = outcome
        .as_ref()
        .is_ok_and(|it| it.layout.join("\n") == in_use);
    if let Some(binding) = &subject.binding {
        // The driver would send its layout again, and a wrong one can harm the glass.
        if !is_in_use || binding.bind().is_err() {
            let command = binding.command_to_bind();
            terminal.tell(&format!(
                "The driver is left unbound. To bind it: {command}"
            ));
        }
    }
    let finding = outcome?;
    match globals.json {
        true => print_json(&subject.config, &finding, is_in_use),
        false => print_text(&subject.config, &finding, is_in_use),
    }
}

fn run_on_lines(test: &Test, subject: &Subject, terminal: &mut Terminal) -> Result<Finding> {
    let _claim = Claim::new(&subject.lines.all()).map_err(subject::lines_error)?;
    let pins = LinePins::take(&subject.lines, "ccbctl").map_err(subject::lines_error)?;
    let spi = subject.lines.spi.as_ref().map(SpiDevice::open);
    let min_pulse_ns = subject.config.chip().min_pulse_ns;
    let clock = Clock::new(subject.clock_hz, min_pulse_ns);
    let outcome = match spi.transpose().map_err(subject::lines_error)? {
        None => test.run(&mut Bus::new(pins, clock), terminal),
        Some(spi) => test.run(&mut spi.into_bus(pins, clock, min_pulse_ns), terminal),
    };
    if outcome.is_err() {
        terminal.tell("The layout is not settled, so do not leave the panel powered for long.");
    }
    Ok(outcome?)
}

fn print_text(panel: &Config, finding: &Finding, is_in_use: bool) -> Result {
    let (part, duty) = (panel.chip().part, panel.duty().unwrap_or(0));
    let quoted: Vec<_> = finding
        .layout
        .iter()
        .map(|it| format!("\"{it}\""))
        .collect();
    let strings = quoted.join(", ");
    match (finding.is_built_in, is_in_use) {
        (true, true) => say!("The built-in layout is right."),
        (true, false) => say!("The built-in layout is right, so remove your frame-layout."),
        (false, true) => say!("Your frame-layout is right."),
        (false, false) => {
            say!("The chip has another layout. In its node of the overlay, write:\n");
            say!("    onnn,frame-layout = {strings};\n");
            say!("In its profile's [chip], or in its [[gpio]] section, write:\n");
            say!("    frame-layout = [{strings}]");
        }
    }
    let version = env!("CARGO_PKG_VERSION");
    say!("\nThis line is the evidence that makes a layout built in (see CONTRIBUTING.md):\n");
    say!("    ccbctl identify {version}: {part} at 1/{duty} duty: {strings}");
    Ok(())
}

fn print_json(panel: &Config, finding: &Finding, is_in_use: bool) -> Result {
    let report = serde_json::json!({
        "chip": panel.chip().name,
        "duty": panel.duty(),
        "layout": finding.layout,
        "built_in": finding.is_built_in,
        "in_use": is_in_use,
    });
    say!("{report}");
    Ok(())
}
