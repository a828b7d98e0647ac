// SPDX-License-Identifier: MIT

//! What MPD is doing, and what to call its song.
//!
//! The fields are read one by one. An odd or missing one, as another version of MPD may send, costs
//! only itself.

use crate::picture::cut_to_limit;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum State {
    Playing,
    Paused,
    #[default]
    Stopped,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub state: State,
    pub repeat: bool,
    pub random: bool,
    /// `None` with no mixer.
    pub volume: Option<u8>,
    pub is_queue_empty: bool,
    pub elapsed: Duration,
    /// `None` for a live stream.
    pub duration: Option<Duration>,
    /// Why a song could not be played.
    pub error: Option<String>,
    pub song: Option<Song>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Song {
    pub uri: String,
    /// As the panel shows it.
    pub title: String,
}

impl Status {
    /// From the fields of `status` and of `currentsong`.
    pub fn new<'a>(
        status: impl Fn(&str) -> Option<&'a str>,
        song: impl Fn(&str) -> Option<&'a str>,
    ) -> Self {
        let seconds = |name| Duration::try_from_secs_f64(status(name)?.parse().ok()?).ok();
        let volume = status("volume").and_then(|text| text.parse::<u8>().ok());
        Self {
            state: match status("state") {
                Some("play") => State::Playing,
                Some("pause") => State::Paused,
                _ => State::Stopped,
            },
            repeat: status("repeat") == Some("1"),
            random: status("random") == Some("1"),
            volume: volume.map(|percent| percent.min(100)),
            is_queue_empty: status("playlistlength") == Some("0"),
            elapsed: seconds("elapsed").unwrap_or_default(),
            duration: seconds("duration").filter(|it| !it.is_zero()),
            error: status("error").map(String::from),
            song: song("file").map(|uri| Song {
                uri: uri.into(),
                // D-Bus carries no zero byte.
                title: cut_to_limit(&title(uri, &song)).replace('\0', " "),
            }),
        }
    }

    /// The song that is playing or paused.
    pub fn current(&self) -> Option<&Song> {
        self.song.as_ref().filter(|_| self.state != State::Stopped)
    }

    pub fn can_seek(&self) -> bool {
        self.current().is_some() && self.duration.is_some()
    }
}

fn title<'a>(uri: &str, song: impl Fn(&str) -> Option<&'a str>) -> String {
    // Between songs, some stations send a title of just " - ".
    let says_something = |text: &&str| text.chars().any(|c| c != '-' && !c.is_whitespace());
    let tag = |name| song(name).map(str::trim).filter(says_something);
    match (tag("Artist"), tag("Title"), tag("Name")) {
        (Some(artist), Some(title), _) => format!("{artist} - {title}"),
        (None, Some(title), _) => title.into(),
        (_, None, Some(station)) => station.into(),
        (_, None, None) => name_from(uri).into(),
    }
}

/// A stream's host, without any password; or a file's name, without its ending.
fn name_from(uri: &str) -> &str {
    fn after_last(text: &str, mark: char) -> &str {
        text.rsplit_once(mark).map_or(text, |(_, rest)| rest)
    }
    if let Some((_scheme, rest)) = uri.split_once("://") {
        let authority = rest.split(['/', '?', '#']).next().unwrap_or(rest);
        return after_last(authority, '@');
    }
    let name = after_last(uri, '/');
    match name.rsplit_once('.') {
        Some((stem, _ending)) if !stem.is_empty() => stem,
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(status: &str, song: &str) -> Status {
        fn field<'a>(reply: &'a str, name: &str) -> Option<&'a str> {
            let mut fields = reply.split('|').filter_map(|line| line.split_once(": "));
            Some(fields.find(|field| field.0 == name)?.1)
        }
        Status::new(|name| field(status, name), |name| field(song, name))
    }

    #[test]
    fn a_song_is_called_by_the_best_that_it_has() {
        for (song, title) in [
            (
                "file: a.flac|Artist: Kino|Title: Kukushka",
                "Kino - Kukushka",
            ),
            ("file: http://a/b|Name: FIP|Title: A - B", "A - B"),
            ("file: http://a/b|Name: FIP|Title:  - ", "FIP"),
            ("file: http://me:secret@radio:80/a@b?c", "radio:80"),
            ("file: rock/No. 1.flac|Artist: Kino", "No. 1"),
            ("file: .wav", ".wav"),
            ("file: a|Title: b\0c", "b c"),
        ] {
            assert_eq!(read("", song).song.unwrap().title, title);
        }
    }

    #[test]
    fn a_long_title_is_cut_between_characters() {
        let song = format!("file: a|Title: x{}", "я".repeat(600));
        let title = read("", &song).song.unwrap().title;
        assert_eq!(title, format!("x{}", "я".repeat(511)));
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
