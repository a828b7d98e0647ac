// SPDX-License-Identifier: MIT

//! The radio on the panel: a screen for the music, and a pop-up for notices.

use super::notice::Notice;
use super::radio::Radio;
use super::settings::Settings;
use super::shared::SharedRadio;
use super::status::State;
use crate::context::{Context, Failure};
use crate::picture::Picture;
use crate::roles::{FieldRole, IconRole, Roles};
use ccb_client::priority;
use std::convert::Infallible;

/// What the music's screen holds.
#[derive(PartialEq)]
struct Music {
    text: String,
    /// The icons and the preset's number.
    trimmings: Picture,
}

pub async fn run(
    settings: &Settings,
    context: &Context,
    radio: &SharedRadio,
) -> Result<Infallible, Failure> {
    let (panel, roles) = (&context.panel, &context.roles);
    let music = panel.open_screen(priority::MUSIC).await?;
    let popup = panel
        .open_popup(priority::POPUP, settings.popup_seconds.0 * 1000)
        .await?;
    let mut drawn = None;
    loop {
        radio.wait_for_change().await;
        let (wanted, notices) = radio.peek(|radio| (picture(radio, roles), radio.take_notices()));
        let needs_words = |notice: &Notice| wanted.is_none() || !has_own_place(*notice, roles);
        if let Some(notice) = notices.into_iter().rfind(needs_words) {
            popup.update(draw_notice(notice, roles)).await?;
        }
        if wanted != drawn {
            music
                .update(difference(drawn.as_ref(), wanted.as_ref()))
                .await?;
            drawn = wanted;
        }
    }
}

/// With no music there is none, and the screens below show.
fn picture(radio: &Radio, roles: &Roles) -> Option<Music> {
    let status = radio.status()?;
    let song = status.current()?;
    let is_paused = status.state == State::Paused;
    let mut trimmings = Picture::new();
    for (role, on) in [
        (IconRole::Play, !is_paused),
        (IconRole::Pause, is_paused),
        (IconRole::Repeat, status.repeat),
        (IconRole::Random, status.random),
        (IconRole::Mute, radio.is_muted()),
    ] {
        trimmings = trimmings.icon(role, on);
    }
    let number = radio.preset().map(|preset| preset.to_string());
    trimmings = trimmings.field(FieldRole::Number, &number.unwrap_or_default());
    let text = match roles.icon(IconRole::Pause) {
        None if is_paused => "PAUSE".into(),
        _ => song.title.clone(),
    };
    Some(Music { text, trimmings })
}

/// A text that has not changed is left out, so that it scrolls on.
fn difference(drawn: Option<&Music>, wanted: Option<&Music>) -> Picture {
    match (drawn, wanted) {
        (_, None) => Picture::cleared(),
        (Some(old), Some(new)) if old.text == new.text => new.trimmings.clone(),
        (_, Some(new)) => new.trimmings.clone().text(&new.text).restart(true),
    }
}

/// Whether the music's screen shows as much on this panel.
fn has_own_place(notice: Notice, roles: &Roles) -> bool {
    let place = match notice {
        Notice::Playing => roles.icon(IconRole::Play),
        Notice::Repeat(_) => roles.icon(IconRole::Repeat),
        Notice::Random(_) => roles.icon(IconRole::Random),
        Notice::Preset(_) => roles.field(FieldRole::Number),
        _ => None,
    };
    place.is_some()
}

fn draw_notice(notice: Notice, roles: &Roles) -> Picture {
    let update = Picture::cleared();
    let Notice::Volume(percent) = notice else {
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
            text: text.into(),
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
        notices.extend((0..=100).map(Volume));
        for panel in Roles::text_panels() {
            let roles = Roles::built_in(panel);
            for text in notices.iter().map(Notice::to_string) {
                assert!(roles.fits(&text), "{text} on {panel}");
            }
        }
    }
}
