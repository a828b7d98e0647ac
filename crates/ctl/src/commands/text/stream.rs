// SPDX-License-Identifier: MIT

//! `--stdin`: each line as it arrives, through any restart of the daemon.

use super::{canvas::Canvas, lines::Lines};
use crate::{failure::Result, pause::pause};
use ccb_client::{proxies::Proxies, Panel, Screen, Update, MAX_TEXT_BYTES};
use std::{
    io::{self, BufReader, Write},
    thread,
    time::{Duration, Instant},
};
use tokio::sync::broadcast::{self, error::RecvError};

/// When more lines than this wait, the oldest are skipped. So the glass keeps up with any producer.
const WAITING_LINES: usize = 16;

/// A line, or why there are no more.
type Reading = std::result::Result<String, String>;

struct Input(broadcast::Receiver<Reading>);

impl Input {
    /// Reads on a thread of our own, since a read cannot be cancelled and the runtime would wait
    /// for one of its threads at the end.
    fn start() -> io::Result<Self> {
        let (sender, receiver) = broadcast::channel(WAITING_LINES);
        thread::Builder::new().spawn(move || {
            if let Err(error) = pass_lines_on(&sender) {
                let _ = sender.send(Err(format!("cannot read standard input: {error}")));
            }
        })?;
        Ok(Self(receiver))
    }

    /// `None` at the end. Cancelling the wait loses no line.
    async fn next(&mut self) -> Result<Option<String>> {
        loop {
            match self.0.recv().await {
                Ok(reading) => return Ok(Some(reading?)),
                Err(RecvError::Lagged(_)) => {}
                Err(RecvError::Closed) => return Ok(None),
            }
        }
    }
}

fn pass_lines_on(sender: &broadcast::Sender<Reading>) -> io::Result<()> {
    let mut lines = Lines::new(BufReader::new(io::stdin()));
    let mut number = 0u64;
    while let Some(line) = lines.next_line()? {
        number += 1;
        if line.was_cut {
            let warning = format!("ccbctl: line {number} is cut to {MAX_TEXT_BYTES} bytes\n");
            // The stream goes on even if nobody reads the warnings.
            let _ = io::stderr().write_all(warning.as_bytes());
        }
        if sender.send(Ok(line.text)).is_err() {
            break;
        }
    }
    Ok(())
}

/// With a `popup_time`, the last line gets the whole of it.
pub async fn to_screen(
    screen: &Screen,
    update_for: impl Fn(&str) -> Update,
    popup_time: Option<Duration>,
) -> Result {
    let mut input = Input::start()?;
    let mut last_drawn = None;
    while let Some(line) = input.next().await? {
        screen.update(update_for(&line)).await?;
        last_drawn = Some(Instant::now());
    }
    if let (Some(time), Some(drawn)) = (popup_time, last_drawn) {
        pause(time.saturating_sub(drawn.elapsed())).await?;
    }
    Ok(())
}

/// Fails if the input ends while the panel is away, since the last line is then lost.
pub async fn to_canvas(
    panel: &Panel,
    canvas: Canvas,
    update_for: impl Fn(&str) -> Update,
) -> Result {
    let mut returns = panel.profile_changes();
    let mut pen = Pen {
        panel,
        canvas,
        proxies: Some(panel.info().await?.proxies),
    };
    let mut input = Input::start()?;
    let mut latest = None;
    let mut outcome = Ok(());
    loop {
        tokio::select! {
            biased;
            returned = returns.next() => {
                returned?;
                pen.proxies = None;
                // A pop-up that is late would mislead.
                if let (Canvas::Base, Some(update)) = (canvas, &latest) {
                    outcome = pen.draw(update).await;
                }
            }
            line = input.next() => {
                let Some(line) = line? else {
                    return Ok(outcome?);
                };
                outcome = pen.draw(latest.insert(update_for(&line))).await;
                if outcome.as_ref().is_err_and(|error| !error.is_absence()) {
                    return Ok(outcome?);
                }
            }
        }
    }
}

/// Draws on a canvas of whichever daemon runs now.
struct Pen<'a> {
    panel: &'a Panel,
    canvas: Canvas,
    /// Kept, since asking for them takes longer than drawing.
    proxies: Option<Proxies>,
}

impl Pen<'_> {
    async fn draw(&mut self, update: &Update) -> ccb_client::Result {
        let proxies = match &self.proxies {
            Some(proxies) => proxies,
            None => self.proxies.insert(self.panel.info().await?.proxies),
        };
        self.canvas.draw(proxies, update).await
    }
}
