// SPDX-License-Identifier: MIT

//! A radio's controls, in MPD's commands.

use super::connection::{Connection, Error};
use crate::music::notice::Notice;
use crate::music::status::{State, Status};
use std::time::Duration;

/// A seek stops this far before the end, past which MPD refuses it.
const END_MARGIN: Duration = Duration::from_secs(1);

/// What the panel should say of it, if the next status will not show it.
pub type Outcome = Result<Option<Notice>, Error>;

pub struct Controls<'a> {
    pub mpd: &'a mut Connection,
    /// As MPD has just given it.
    pub status: &'a Status,
}

impl Controls<'_> {
    async fn send(self, name: &str, arguments: &[&str]) -> Outcome {
        self.mpd.ask(name, arguments).await?;
        Ok(None)
    }

    pub async fn play_or_pause(self) -> Outcome {
        match self.status.state {
            State::Playing => self.pause().await,
            // MPD would play what it had in its buffer, and then find that the stream had ended.
            State::Paused if self.status.duration.is_none() => {
                self.mpd.ask("stop", &[]).await?;
                self.send("play", &[]).await
            }
            _ if self.status.is_queue_empty => Ok(Some(Notice::NoSong)),
            _ => self.send("play", &[]).await,
        }
    }

    /// Goes back into a song that a station cut short, if it is still in the queue.
    pub async fn resume(self, id: &str, elapsed: Duration) -> Outcome {
        match self
            .mpd
            .ask("seekid", &[id, &elapsed.as_secs().to_string()])
            .await
        {
            Err(error) if !error.is_refusal() => Err(error),
            _ => self.play_or_pause().await,
        }
    }

    pub async fn pause(self) -> Outcome {
        self.send("pause", &["1"]).await
    }

    pub async fn stop(self) -> Outcome {
        self.send("stop", &[]).await
    }

    /// `way` is `next` or `previous`. MPD refuses both when it is stopped, so then they play.
    pub async fn skip(self, way: &str) -> Outcome {
        match self.status.state {
            State::Stopped => self.play_or_pause().await,
            _ => self.send(way, &[]).await,
        }
    }

    pub async fn seek(self, seconds: i32) -> Outcome {
        let (Some(_), Some(duration)) = (self.status.current(), self.status.duration) else {
            return Ok(None);
        };
        let (elapsed, distance) = (
            self.status.elapsed,
            Duration::from_secs(seconds.unsigned_abs().into()),
        );
        let target = if seconds < 0 {
            elapsed.saturating_sub(distance)
        } else {
            elapsed
                .saturating_add(distance)
                .min(duration.saturating_sub(END_MARGIN))
        };
        // A key that is still held must not drag the last second back for ever.
        if seconds < 0 || target > elapsed {
            self.send("seekcur", &[&format!("{:.3}", target.as_secs_f64())])
                .await?;
        }
        Ok(Some(Notice::Position(target)))
    }

    pub async fn set_volume(self, percent: u8) -> Outcome {
        self.send("setvol", &[&percent.to_string()]).await
    }

    /// `mode` is `repeat` or `random`.
    pub async fn switch(self, mode: &str, on: bool) -> Outcome {
        self.send(mode, &[if on { "1" } else { "0" }]).await
    }

    /// Plays it where it is in the queue, and adds it at the end only if it is not there.
    pub async fn play_uri(self, uri: &str) -> Outcome {
        if self.status.current().is_some_and(|song| song.uri == uri) {
            return self.send("play", &[]).await;
        }
        // Mopidy does not know the usual `file`.
        let mut entry = self.mpd.ask("playlistfind", &["filename", uri]).await?;
        if entry.is_empty() {
            entry = self.mpd.ask("addid", &[uri]).await?;
        }
        self.send("playid", &[entry.find("Id").ok_or(Error::NotMpd)?])
            .await
    }
}
