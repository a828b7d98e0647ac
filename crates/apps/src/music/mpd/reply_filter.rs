// SPDX-License-Identifier: MIT

//! A socket whose replies the protocol's parser can always take.
//!
//! That parser has no limits, and gives up at a byte that is not UTF-8. MPD passes such bytes on in
//! a URI, and a tag can be as long as its file likes.

use std::{
    collections::VecDeque,
    io::{self, Read},
    pin::Pin,
    task::{ready, Context, Poll},
};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// The rest of a longer line is dropped.
const MAX_LINE_BYTES: usize = 4096;
/// Of what is left, between one command and the next. Past the first, only the lines that end a reply
/// are kept, and for a while the ids, which follow a song's tags.
const MAX_FIELD_BYTES: usize = 64 * 1024;
const MAX_REPLY_BYTES: usize = 128 * 1024;

pub struct ReplyFilter<S> {
    socket: S,
    unfinished_line: Vec<u8>,
    passed: VecDeque<u8>,
    reply_bytes: usize,
}

impl<S> ReplyFilter<S> {
    pub fn new(socket: S) -> Self {
        Self {
            socket,
            unfinished_line: Vec::new(),
            passed: VecDeque::new(),
            reply_bytes: 0,
        }
    }

    fn sift(&mut self, bytes: &[u8]) -> io::Result<()> {
        for &byte in bytes {
            if byte == b'\n' {
                let line = String::from_utf8_lossy(&self.unfinished_line) + "\n";
                let is_field = line.contains(": ") && !line.starts_with("ACK ");
                let room = if line.starts_with("Id: ") {
                    MAX_LINE_BYTES
                } else {
                    0
                };
                if !is_field || self.reply_bytes < MAX_FIELD_BYTES + 2 * room {
                    self.reply_bytes += line.len();
                    self.passed.extend(line.as_bytes());
                }
                self.unfinished_line.clear();
            } else if self.unfinished_line.len() < MAX_LINE_BYTES {
                self.unfinished_line.push(byte);
            }
        }
        if self.reply_bytes > MAX_REPLY_BYTES {
            let kib = MAX_REPLY_BYTES / 1024;
            return Err(io::Error::other(format!("a reply is over {kib} KiB")));
        }
        Ok(())
    }
}

impl<S: AsyncRead + Unpin> AsyncRead for ReplyFilter<S> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        wanted: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        while self.passed.is_empty() {
            let mut space = [0; 1024];
            let mut arrived = ReadBuf::new(&mut space);
            ready!(Pin::new(&mut self.socket).poll_read(context, &mut arrived))?;
            match arrived.filled() {
                [] => break,
                bytes => self.sift(bytes)?,
            }
        }
        let count = self.passed.read(wanted.initialize_unfilled())?;
        wanted.advance(count);
        Poll::Ready(Ok(()))
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for ReplyFilter<S> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.reply_bytes = 0;
        Pin::new(&mut self.socket).poll_write(context, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.socket).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tokio::io::{join, sink, AsyncReadExt, AsyncWriteExt};

    async fn sifted(bytes: &[u8]) -> io::Result<String> {
        let mut text = String::new();
        ReplyFilter::new(bytes).read_to_string(&mut text).await?;
        Ok(text)
    }

    #[tokio::test]
    async fn any_bytes_become_as_many_short_lines_of_text() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let lines = Vec::from_iter((0..random.usize(..6)).map(|_| {
                let (length, top) = (random.usize(..6000), random.choice([127, 255]).unwrap());
                Vec::from_iter((0..length).map(|_| random.u8(11..=top)))
            }));
            let sent = Vec::from_iter(lines.iter().flat_map(|it| [it, &b"\n"[..]].concat()));
            let text = sifted(&sent).await.unwrap();
            assert_eq!(text.matches('\n').count(), lines.len());
            for (got, line) in text.split('\n').zip(&lines) {
                assert_eq!(got, String::from_utf8_lossy(&line[..line.len().min(4096)]));
            }
        }
    }

    #[tokio::test]
    async fn the_limit_is_on_each_reply() {
        let tags = "Tag: ab\n".repeat(32 * 1024) + "Id: 7\nOK\n";
        let kept = "Tag: ab\n".repeat(8 * 1024) + "Id: 7\nOK\n";
        assert_eq!(sifted(tags.as_bytes()).await.unwrap(), kept);

        let replies = "list_OK\n".repeat(32 * 1024);
        let error = sifted(replies.as_bytes()).await.unwrap_err();
        assert_eq!(error.to_string(), "a reply is over 128 KiB");

        let mut filter = ReplyFilter::new(join(replies.as_bytes(), sink()));
        for _ in 0..4 {
            filter.write_all(b"status\n").await.unwrap();
            filter.read_exact(&mut vec![0; 64 * 1024]).await.unwrap();
        }
    }
}
