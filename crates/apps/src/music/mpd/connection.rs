// SPDX-License-Identifier: MIT

//! One connection to MPD, on which nothing but `idle` may take long.
//!
//! This uses the protocol layer of `mpd_client`. Its `Client` has a task of its own, which would
//! keep the socket to a hung MPD open and deliver a command that we had given up on.

use super::address::{Address, Socket};
use super::reply_filter::ReplyFilter;
use super::report::Report;
use bytes::BytesMut;
use mpd_client::protocol::{
    command::Argument,
    response::{Frame, Response},
    AsyncConnection, Command, CommandList, MpdProtocolError,
};
use std::{future::Future, io, time::Duration};

/// MPD answers nobody while it opens a stream, and waits 10 s for each host that it is sent on to.
const HOST_TIME: Duration = Duration::from_secs(20);

/// Codes of MPD's refusals.
const WRONG_PASSWORD: u64 = 3;
const NOT_PERMITTED: u64 = 4;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Socket(#[from] io::Error),
    #[error("it closed the connection")]
    Closed,
    #[error("it has not answered in {} s", .0.as_secs())]
    Silent(Duration),
    #[error("what answers there does not speak MPD's protocol")]
    NotMpd,
    #[error("the password is wrong")]
    WrongPassword,
    #[error("it wants a password that permits this: {0}")]
    NotPermitted(String),
    #[error("it refuses: {0}")]
    Refused(String),
}

impl Error {
    /// Whether the connection is still good.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Self::NotPermitted(_) | Self::Refused(_))
    }
}

impl From<MpdProtocolError> for Error {
    fn from(error: MpdProtocolError) -> Self {
        match error {
            MpdProtocolError::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                Self::Closed
            }
            MpdProtocolError::Io(error) => Self::Socket(error),
            MpdProtocolError::InvalidMessage => Self::NotMpd,
        }
    }
}

/// An argument that is always in quotes. The crate quotes only what has a space, and MPD then
/// refuses `Don't.flac`.
struct Text<'a>(&'a str);

impl Argument for Text<'_> {
    fn render(&self, line: &mut BytesMut) {
        let escaped = self.0.replace('\\', r"\\").replace('"', "\\\"");
        line.extend_from_slice(format!("\"{escaped}\"").as_bytes());
    }
}

fn command(name: &str, arguments: &[&str]) -> Result<Command, Error> {
    let mut command = Command::new(name);
    for argument in arguments {
        // The crate's complaint would repeat the argument, which may be the password.
        let refusal = |_| Error::Refused(format!("a line break in an argument of {name}"));
        command.add_argument(Text(argument)).map_err(refusal)?;
    }
    Ok(command)
}

fn frames(response: Response) -> Result<Vec<Frame>, Error> {
    let frames: Result<_, _> = response.into_iter().collect();
    frames.map_err(|refusal| match refusal.code {
        WRONG_PASSWORD => Error::WrongPassword,
        NOT_PERMITTED => Error::NotPermitted(refusal.message.into()),
        _ => Error::Refused(refusal.message.into()),
    })
}

async fn within<T, E: Into<Error>>(
    patience: Duration,
    job: impl Future<Output = Result<T, E>>,
) -> Result<T, Error> {
    match tokio::time::timeout(patience, job).await {
        Ok(outcome) => outcome.map_err(Into::into),
        Err(_) => Err(Error::Silent(patience)),
    }
}

pub struct Connection {
    wire: AsyncConnection<ReplyFilter<Box<dyn Socket>>>,
    patience: Duration,
}

impl Connection {
    pub async fn open(address: &Address, patience: Duration) -> Result<Self, Error> {
        let socket = within(patience, address.connect()).await?;
        let wire = within(patience, AsyncConnection::connect(ReplyFilter::new(socket))).await?;
        Ok(Self { wire, patience })
    }

    /// Sends one command, and returns its reply.
    pub async fn ask(&mut self, name: &str, arguments: &[&str]) -> Result<Frame, Error> {
        let opens_a_stream = ["playid", "addid", "listplaylist"].contains(&name);
        let patience = self.patience
            + if opens_a_stream {
                HOST_TIME
            } else {
                Duration::ZERO
            };
        let reply = self.wire.command(command(name, arguments)?);
        let mut frames = frames(within(patience, reply).await?)?;
        frames.pop().ok_or(Error::NotMpd)
    }

    pub async fn status(&mut self) -> Result<Report, Error> {
        let both = CommandList::new(Command::new("status")).command(Command::new("currentsong"));
        let reply = within(self.patience, self.wire.command_list(both)).await?;
        let [status, song] = &frames(reply)?[..] else {
            return Err(Error::NotMpd);
        };
        let [status, song] = [status, song].map(|it| Vec::from_iter(it.fields()));
        Ok(Report::new(&status, &song))
    }

    /// Waits with no timer until the status may have changed, or until `interruption` ends.
    pub async fn idle(&mut self, interruption: impl Future<Output = ()>) -> Result<(), Error> {
        let idle = command(
            "idle",
            &["player", "playlist", "mixer", "options", "output"],
        )?;
        within(self.patience, self.wire.send(idle)).await?;
        let reply = tokio::select! {
            reply = self.wire.receive() => reply?.ok_or(Error::Closed)?,
            // If MPD is answering at this moment, it ignores this, so there is one reply either way.
            () = interruption => {
                within(self.patience, self.wire.command(Command::new("noidle"))).await?
            }
        };
        frames(reply).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_stays_one_argument_on_one_line() {
        let mut line = BytesMut::new();
        Text(r#"Don't"\"#).render(&mut line);
        assert_eq!(line, r#""Don't\"\\""#);
        let refusal = command("password", &["secret\nclear"]).unwrap_err();
        assert!(!refusal.to_string().contains("secret"));
    }
}
