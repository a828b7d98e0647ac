// SPDX-License-Identifier: MIT

//! The deck on the panel: a screen for the music, one for a ringing alarm, and a pop-up for notices.

use super::deck::{Deck, View};
use super::notice::Notice;
use super::shared::SharedDeck;
use super::station::{is_stream, name_from};
use super::status::State;
use super::tuner::Reception;
use super::Settings;
use crate::context::{Context, Failure};
use crate::picture::Picture;
use crate::roles::{FieldRole, IconRole, Roles};
use crate::wall_clock::Alarm as WallTimer;
use ccb_client::priority;
use jiff::Timestamp;
use std::convert::Infallible;

/// What the music's screen holds.
#[derive(PartialEq)]
struct Music {
    /// `None` leaves the main field to the clock.
    text: Option<String>,
    /// The icons and the preset's number.
    trimmings: Picture,
}

pub async fn run(
    settings: &Settings<'_>,
    popup_ms: u32,
    context: &Context,
    deck: &SharedDeck,
) -> Result<Infallible, Failure> {
    let (panel, roles, timer) = (&context.panel, &*context.roles, WallTimer::new()?);
    let timers = panel.open_screen(priority::MUSIC).await?;
    let music = panel.open_screen(priority::MUSIC).await?;
    let popup = panel.open_popup(priority::POPUP, popup_ms).await?;
    let alarm = panel.open_screen(priority::ALARM).await?;
    let is_time_beneath = settings.has_clock && roles.field(FieldRole::Clock).is_none();
    let (mut changes, mut drawn, mut drawn_timers) = (deck.changes(), None, Picture::cleared());
    // The notice in the pop-up, and what was playing when it came.
    let mut popped_up: Option<(Notice, Option<String>)> = None;
    context.is_ringing.send_if_modified(std::mem::take);
    loop {
        let now = Timestamp::now().to_zoned_datetime(settings.zone.get());
        let time = (!is_time_beneath).then(|| match ccb_wait::is_clock_set() {
            true => format!("{:02}:{:02}", now.hour(), now.minute()),
            false => "--:--".into(),
        });
        let wanted = deck.peek(|deck| picture(deck, roles, time));
        if wanted != drawn {
            music
                .update(difference(drawn.as_ref(), wanted.as_ref()))
                .await?;
            drawn = wanted;
        }

        let needs_words = |notice: &Notice| drawn.is_none() || !has_own_place(notice, roles);
        let (notice, playing) = deck.peek(|deck| {
            let mut notices = deck.take_notices().into_iter();
            (
                notices.rfind(|it| needs_words(it) && deck.is_true(it)),
                playing_uri(deck),
            )
        });
        let is_over = |(notice, played): &mut (Notice, Option<String>)| {
            let is_of_a_song =
                matches!(notice, Notice::Error | Notice::NoSong | Notice::Position(_));
            is_of_a_song && playing.is_some() && playing != *played
                || !deck.peek(|deck| deck.is_true(notice))
        };
        if let Some(notice) = notice {
            popup.update(draw_notice(&notice, roles)).await?;
            popped_up = Some((notice, playing));
        } else if popped_up.take_if(is_over).is_some() {
            popup.update(Picture::cleared()).await?;
        }

        let (wanted_timers, is_ringing) = deck.peek(|deck| (timer_icons(deck), deck.is_ringing()));
        if wanted_timers != drawn_timers {
            timers.update(wanted_timers.clone()).await?;
            drawn_timers = wanted_timers;
        }
        if *context.is_ringing.borrow() != is_ringing {
            context.is_ringing.send_replace(is_ringing);
            let flash = Picture::cleared()
                .text("ALARM")
                .icon(IconRole::Alarm, true)
                .blinking();
            alarm
                .update(if is_ringing {
                    flash
                } else {
                    Picture::cleared()
                })
                .await?;
        }

        let shows_time =
            !is_time_beneath && drawn.is_some() && deck.peek(|deck| deck.view == View::Time);
        let next_minute = Timestamp::from_second((now.timestamp().as_second() / 60 + 1) * 60)?;
        tokio::select! {
            changed = changes.changed() => changed?,
            rang = timer.wait_until(next_minute), if shows_time => rang?,
        }
    }
}

fn playing_uri(deck: &Deck) -> Option<String> {
    let song = deck.status().and_then(|it| it.current()).map(|it| &it.uri);
    deck.station().map(|it| &it.uri).or(song).cloned()
}

fn timer_icons(deck: &Deck) -> Picture {
    let icons = [
        (IconRole::Alarm, deck.are_alarms_on()),
        (IconRole::Sleep, deck.has_sleep_timer()),
    ];
    let lit = icons.into_iter().filter(|&(_, on)| on);
    lit.fold(Picture::cleared(), |picture, (role, on)| {
        picture.icon(role, on)
    })
}

/// With no music there is none, and the screens below show.
fn picture(deck: &Deck, roles: &Roles, time: Option<String>) -> Option<Music> {
    let (source, state, dialled) = (deck.active()?, deck.state(), deck.tuner.dialled());
    if state == State::Stopped && dialled.is_none() {
        return None;
    }
    let (status, is_paused) = (deck.status(), state == State::Paused);
    let mut trimmings = Picture::new();
    for (role, on) in [
        (
            IconRole::Play,
            status.is_some_and(|it| it.state == State::Playing),
        ),
        (IconRole::Pause, is_paused),
        (IconRole::Repeat, status.is_some_and(|it| it.repeat)),
        (IconRole::Random, status.is_some_and(|it| it.random)),
        (IconRole::Mute, source.remote.is_muted()),
    ] {
        trimmings = trimmings.icon(role, on);
    }
    let number = source.remote.preset().filter(|_| dialled.is_none());
    let number = number.map(|preset| preset.to_string()).unwrap_or_default();
    let text = match (
        dialled,
        deck.station().map(|it| (it, &deck.tuner.reception)),
    ) {
        (Some(station), _) | (_, Some((station, Reception::Starting { .. }))) => {
            Some(station.label().into())
        }
        (_, Some((_, Reception::Connecting))) => {
            Some(roles.first_that_fits(["CONNECTING".into(), "CONNECT".into()]))
        }
        (_, Some((_, Reception::Failed { cause, .. }))) => Some(format!("ERROR {cause}")),
        _ if is_paused && roles.icon(IconRole::Pause).is_none() => Some("PAUSE".into()),
        _ if deck.view == View::Time => time,
        _ => Some(title_or_station(deck).unwrap_or(&source.name).into()),
    };
    let trimmings = trimmings.field(FieldRole::Number, &number);
    Some(Music { text, trimmings })
}

fn title_or_station(deck: &Deck) -> Option<&str> {
    let song = deck.status()?.current()?;
    let title = song.title.as_deref().filter(|_| deck.view == View::Title);
    let given = deck.station().and_then(|it| it.name.as_deref());
    let has_useful_uri = is_stream(&song.uri) || deck.view == View::Title;
    let from_uri = Some(name_from(&song.uri)).filter(|it| has_useful_uri && !it.is_empty());
    title.or(given).or(song.station.as_deref()).or(from_uri)
}

/// A text that has not changed is left out, so that it scrolls on.
fn difference(drawn: Option<&Music>, wanted: Option<&Music>) -> Picture {
    match (drawn, wanted) {
        (_, None) => Picture::cleared(),
        (Some(old), Some(new)) if old.text == new.text => new.trimmings.clone(),
        (_, Some(Music { text, trimmings })) => match text {
            Some(text) => trimmings.clone().text(text).restart(true),
            None => trimmings.clone().alone(),
        },
    }
}

/// Whether the music's screen shows as much on this panel.
fn has_own_place(notice: &Notice, roles: &Roles) -> bool {
    let place = match notice {
        Notice::Playing => roles.icon(IconRole::Play),
        Notice::Repeat(_) => roles.icon(IconRole::Repeat),
        Notice::Random(_) => roles.icon(IconRole::Random),
        Notice::Preset(_) => roles.field(FieldRole::Number),
        _ => None,
    };
    place.is_some()
}

fn draw_notice(notice: &Notice, roles: &Roles) -> Picture {
    let update = Picture::cleared();
    let Notice::Volume(percent) = *notice else {
        return update.text(&notice.to_string());
    };
    let text = roles.first_that_fits([notice.to_string(), percent.to_string()]);
    update.text(&text).meter(percent)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn only_a_new_title_is_sent_and_scrolls_from_its_start() {
        let icon = |on| Picture::new().icon(IconRole::Repeat, on);
        let picture = |text: &str, on| Music {
            text: Some(text.into()),
            trimmings: icon(on),
        };
        let old = picture("Track 1", false);
        let after = |new| difference(Some(&old), Some(&new));
        assert_eq!(after(picture("Track 1", true)), icon(true));
        let restarted = icon(false).text("Track 2").restart(true);
        assert_eq!(after(picture("Track 2", false)), restarted);
    }

    #[test]
    fn no_notice_scrolls_on_a_built_in_panel() {
        use Notice::*;
        let mut notices = vec![Playing, Stopped, Muted, NoSong, NoMixer, Away, Error];
        notices.extend([
            Repeat(false),
            Random(false),
            Position(Duration::from_secs(5999)),
        ]);
        notices.extend((1..=9).flat_map(|n| [Preset(n), Stored(n), EmptyPreset(n)]));
        notices.extend([Tune, NoStation, Sleep(0), Sleep(120), Alarm(false), Snooze]);
        notices.extend((0..=100).map(Volume));
        for panel in Roles::text_panels() {
            let roles = Roles::built_in(panel);
            for text in notices.iter().map(Notice::to_string) {
                assert!(roles.fits(&text), "{text} on {panel}");
            }
        }
    }
}
