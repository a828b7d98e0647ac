// SPDX-License-Identifier: MIT

//! The server's line, put on the panel. One call is under way at a time, with the newest line.

use super::hub::Hub;
use crate::context::{Context, Failure};
use crate::roles::{IconRole, Roles};
use crate::{faceplate::Screen, picture::Picture};
use ccb_client::priority;
use ccb_client::Showing;
use ccb_lcdproc::{Abilities, Line, Priority, Sign, Turn};
use std::{convert::Infallible, future::pending};
use tokio::sync::watch;

const ICONS: [(Sign, IconRole); 4] = [
    (Sign::Play, IconRole::Play),
    (Sign::Pause, IconRole::Pause),
    (Sign::Stop, IconRole::Stop),
    (Sign::Record, IconRole::Record),
];

pub fn abilities(roles: &Roles) -> Abilities {
    let present = ICONS.iter().filter(|(_, role)| roles.icon(*role).is_some());
    Abilities {
        has_meter: roles.meter().is_some(),
        fits_seconds: roles.fits("23:59:59"),
        signs: present.map(|&(sign, _)| sign).collect(),
    }
}

fn level(class: Priority) -> i32 {
    match class {
        Priority::Hidden | Priority::Background | Priority::Info => priority::LCDPROC_INFO,
        Priority::Foreground => priority::LCDPROC_FOREGROUND,
        Priority::Alert | Priority::Input => priority::LCDPROC_ALERT,
    }
}

/// The meter and the icons of a line, unless it has none.
fn symbols(line: &Line) -> Option<Picture> {
    let mut picture = Picture::cleared();
    if let Some(percent) = line.meter {
        picture = picture.meter(percent);
    }
    for (_, role) in ICONS.iter().filter(|(sign, _)| line.signs.contains(sign)) {
        picture = picture.icon(*role, true);
    }
    Some(picture).filter(|_| line.meter.is_some() || !line.signs.is_empty())
}

/// The panel's screens at one level. They are open only while there is a line.
struct Canvas {
    level: i32,
    text: Screen,
    is_shown: watch::Receiver<bool>,
    drawn_text: Option<(Turn, String)>,
    showing: Option<Showing>,
    /// What covers the text would leave these in view, so they have a screen that goes with it.
    symbols: Option<(Screen, Picture)>,
}

impl Canvas {
    async fn open(context: &Context, level: i32) -> ccb_client::Result<Self> {
        let text = context.panel.open_screen(level).await?;
        Ok(Self {
            level,
            is_shown: text.shown(),
            text,
            drawn_text: None,
            showing: None,
            symbols: None,
        })
    }

    async fn draw_text(&mut self, line: &Line) -> ccb_client::Result {
        let wanted = Some((line.turn, line.text.clone()));
        let is_new_turn = self.drawn_text.as_ref().map(|drawn| drawn.0) != Some(line.turn);
        if is_new_turn {
            self.showing = None;
        }
        let update = Picture::new().text(&line.text).restart(is_new_turn);
        if line.is_awaited && self.showing.is_none() {
            self.showing = Some(self.text.show(update).await?);
        } else if self.drawn_text != wanted {
            self.text.update(update).await?;
        }
        self.drawn_text = wanted;
        Ok(())
    }

    async fn draw_symbols(
        &mut self,
        context: &Context,
        wanted: Option<Picture>,
    ) -> ccb_client::Result {
        let Some(wanted) = wanted else {
            return match self.symbols.take() {
                Some((screen, _)) => screen.close().await,
                None => Ok(()),
            };
        };
        let (screen, drawn) = match &mut self.symbols {
            Some(open) => open,
            none => none.insert((context.panel.open_screen(self.level).await?, Picture::new())),
        };
        if *drawn != wanted {
            screen.update(wanted.clone()).await?;
            *drawn = wanted;
        }
        Ok(())
    }

    /// Waits for the text to be covered, uncovered or done with. True says that it was shown through.
    async fn news(&mut self) -> Result<bool, Failure> {
        let through = async {
            match &mut self.showing {
                Some(showing) => showing.wait().await,
                None => pending().await,
            }
        };
        tokio::select! {
            is_whole = through => {
                self.showing = None;
                Ok(is_whole?)
            }
            changed = self.is_shown.changed() => Ok(changed.map(|()| false)?),
        }
    }
}

pub async fn paint(hub: &Hub, context: &Context) -> Result<Infallible, Failure> {
    let mut lines = hub.line.subscribe();
    let mut open: Option<Canvas> = None;
    loop {
        let Some(line) = lines.borrow_and_update().clone() else {
            open = None;
            hub.change(|server, _| server.set_covered(false));
            lines.changed().await?;
            continue;
        };
        // The old text stays until the new one is drawn, or what lies below would flash.
        let mut old = open.take_if(|canvas| canvas.level != level(line.priority));
        if let Some(old) = &mut old {
            old.draw_symbols(context, None).await?;
        }
        let canvas = match &mut open {
            Some(canvas) => canvas,
            none => none.insert(Canvas::open(context, level(line.priority)).await?),
        };
        canvas.draw_text(&line).await?;
        if let Some(old) = old {
            old.text.close().await?;
        }

        let is_shown = *canvas.is_shown.borrow_and_update();
        hub.change(|server, _| server.set_covered(!is_shown));
        let symbols = symbols(&line).filter(|_| is_shown);
        canvas.draw_symbols(context, symbols).await?;

        tokio::select! {
            // Under a flood there is always a newer line, which must not keep the row from ending.
            biased;
            is_through = canvas.news() => if is_through? {
                hub.change(|server, now| server.shown_through(line.turn, now));
            },
            changed = lines.changed() => changed?,
        }
    }
}
