// SPDX-License-Identifier: MIT

//! What a source of music is doing.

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
    /// With its artists, as the panel shows it.
    pub title: Option<String>,
    /// What a stream calls its station.
    pub station: Option<String>,
}

impl Status {
    /// The song that is playing or paused.
    pub fn current(&self) -> Option<&Song> {
        self.song.as_ref().filter(|_| self.state != State::Stopped)
    }

    pub fn can_seek(&self) -> bool {
        self.current().is_some() && self.duration.is_some()
    }
}
