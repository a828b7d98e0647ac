// SPDX-License-Identifier: MIT

//! What MPD says that it is doing.
//!
//! The fields are read one by one. An odd or missing one, as another version of MPD may send, costs
//! only itself.

use crate::music::memory::Modes;
use crate::music::status::{Song, State, Status};
use crate::music::titles;
use std::time::Duration;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    pub status: Status,
    pub modes: Modes,
    /// The song's id in the queue. A song that the user has stopped keeps it, and one that has ended
    /// does not.
    pub id: Option<String>,
    pub position: usize,
    pub queue_length: usize,
}

type Fields<'a> = &'a [(&'a str, &'a str)];

fn all<'a>(fields: Fields<'a>, name: &'a str) -> impl Iterator<Item = &'a str> {
    fields.iter().filter(move |it| it.0 == name).map(|it| it.1)
}

impl Report {
    /// From the fields of `status` and of `currentsong`.
    pub fn new(status: Fields<'_>, song: Fields<'_>) -> Self {
        let (status, tag) = (
            |name| all(status, name).next(),
            |name| all(song, name).next(),
        );
        let seconds = |text: &str| Duration::try_from_secs_f64(text.parse().ok()?).ok();
        let number = |name| status(name).and_then(|it| it.parse::<usize>().ok());
        let is_on = |name| status(name) == Some("1");
        // Mopidy has only the older `time`, as in 12:240.
        let duration = status("duration").or_else(|| status("time")?.split(':').nth(1));
        let modes = Modes {
            repeat: is_on("repeat"),
            random: is_on("random"),
            consume: is_on("consume"),
        };
        Self {
            status: Status {
                state: match status("state") {
                    Some("play") => State::Playing,
                    Some("pause") => State::Paused,
                    _ => State::Stopped,
                },
                repeat: modes.repeat,
                random: modes.random,
                volume: number("volume").map(|percent| percent.min(100) as u8),
                is_queue_empty: number("playlistlength") == Some(0),
                elapsed: status("elapsed").and_then(seconds).unwrap_or_default(),
                duration: duration.and_then(seconds).filter(|it| !it.is_zero()),
                error: status("error").map(String::from),
                song: tag("file").map(|uri| Song {
                    uri: uri.into(),
                    title: tag("Title")
                        .and_then(|it| titles::with_artists(all(song, "Artist"), it)),
                    station: tag("Name")
                        .filter(|it| !it.contains("://"))
                        .and_then(titles::clean),
                }),
            },
            modes,
            id: status("songid").map(String::from),
            position: number("song").unwrap_or(0),
            queue_length: number("playlistlength").unwrap_or(0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(status: &str, song: &str) -> Status {
        let [status, song] = [status, song]
            .map(|it| Vec::from_iter(it.split('|').filter_map(|it| it.split_once(": "))));
        Report::new(&status, &song).status
    }

    #[test]
    fn a_title_has_every_artist_and_says_something() {
        for (song, title) in [
            (
                "file: a|Artist: Al|Title: Hi|Artist: Bo",
                Some("Al, Bo - Hi"),
            ),
            ("file: http://a/b|Name: FIP|Title: A - B", Some("A - B")),
            ("file: http://a/b|Name: FIP|Title:  - ", None),
            ("file: rock/No. 1.flac|Artist: Kino", None),
        ] {
            assert_eq!(read("", song).song.unwrap().title.as_deref(), title);
        }
    }

    #[test]
    fn a_long_title_is_cut_between_characters() {
        let song = format!("file: a|Title: x{}", "я".repeat(600));
        let title = read("", &song).song.unwrap().title;
        assert_eq!(title, Some(format!("x{}", "я".repeat(511))));
    }

    #[test]
    fn an_odd_field_spoils_no_other() {
        let odd = "volume: -1|state: play|elapsed: nan|duration: 0.000|single: twice|repeat: 1";
        let expected = Status {
            state: State::Playing,
            repeat: true,
            ..Status::default()
        };
        assert_eq!(read(odd, ""), expected);
        assert_eq!(read("volume: 153", "").volume, Some(100));
    }
}
