// SPDX-License-Identifier: MIT

//! The bytes of a capture, which can be read again and again wherever they came from.

use crate::Error;
use flate2::read::MultiGzDecoder;
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek};
use std::os::fd::AsFd;
use std::path::Path;

/// The most that a pipe may bring, or gzip unpack to.
const MAX_STREAM_BYTES: u64 = 1 << 30;

pub const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
pub const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

#[derive(Debug)]
pub struct Source {
    file: File,
    pub packing: Packing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packing {
    Plain,
    Gzip { unpacked_bytes: u64, is_cut: bool },
    Zip,
}

impl Source {
    /// The path `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file = match path.as_os_str() == "-" {
            true => standard_input()?,
            false => saved_file(path)?,
        };
        let mut magic = Vec::new();
        let head = (&file).take(4).read_to_end(&mut magic);
        head.and_then(|_| file.rewind()).map_err(Error::Read)?;
        let packing = if magic.starts_with(GZIP_MAGIC) {
            measure_gzip(&file, MAX_STREAM_BYTES)?
        } else if magic == ZIP_MAGIC {
            Packing::Zip
        } else {
            Packing::Plain
        };
        Ok(Self { file, packing })
    }

    /// The file from its start. Those given out before share its position, and are spent.
    pub fn file(&self) -> Result<File, Error> {
        let mut file = self.file.try_clone().map_err(Error::Read)?;
        file.rewind().map_err(Error::Read)?;
        Ok(file)
    }

    /// The same, with gzip undone.
    pub fn bytes(&self) -> Result<Box<dyn Read>, Error> {
        let file = self.file()?;
        Ok(match self.packing {
            Packing::Gzip { unpacked_bytes, .. } => {
                Box::new(MultiGzDecoder::new(file).take(unpacked_bytes))
            }
            Packing::Plain | Packing::Zip => Box::new(file),
        })
    }
}

fn saved_file(path: &Path) -> Result<File, Error> {
    // Opening a pipe would wait for a writer.
    let metadata = fs::metadata(path).map_err(Error::Read)?;
    if metadata.is_dir() {
        return Err(Error::WrongKind("a directory"));
    }
    if !metadata.is_file() {
        return Err(Error::Unsupported(
            "a pipe or device, not a saved file",
            "send it to standard input, and give - as the file",
        ));
    }
    File::open(path).map_err(Error::Read)
}

fn standard_input() -> Result<File, Error> {
    let descriptor = io::stdin().as_fd().try_clone_to_owned();
    let mut input = File::from(descriptor.map_err(Error::Read)?);
    if input.is_terminal() {
        return Err(Error::Unsupported(
            "a terminal",
            "send a capture to standard input, or name a file",
        ));
    }
    let is_saved = input.metadata().map_err(Error::Read)?.is_file();
    match is_saved && input.stream_position().is_ok_and(|at| at == 0) {
        true => Ok(input),
        false => spool(input, MAX_STREAM_BYTES),
    }
}

/// Copies a stream into a file that has no name, and so goes when it is closed.
fn spool(stream: impl Read, limit: u64) -> Result<File, Error> {
    let mut copy = tempfile::tempfile().map_err(Error::Spool)?;
    if io::copy(&mut stream.take(limit + 1), &mut copy).map_err(Error::Spool)? > limit {
        return Err(Error::TooLarge {
            what: "the pipe brings",
            limit,
            advice: "save it to a file, which has no limit",
        });
    }
    copy.rewind().map_err(Error::Spool)?;
    Ok(copy)
}

/// Unpacks without parsing, which is quick. The size in the trailer is no help: it wraps at 4 GiB,
/// counts only the last member, and is not there in a file that was cut off.
fn measure_gzip(file: impl Read, limit: u64) -> Result<Packing, Error> {
    let mut unpacked = MultiGzDecoder::new(file).take(limit + 1);
    let outcome = io::copy(&mut unpacked, &mut io::sink());
    let unpacked_bytes = limit + 1 - unpacked.limit();
    let is_cut = match outcome {
        Ok(_) if unpacked_bytes > limit => {
            return Err(Error::TooLarge {
                what: "the gzip archive unpacks to",
                limit,
                advice: "unpack it to a file, which has no limit",
            })
        }
        Ok(_) => false,
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => {
            return Err(Error::unpacking(error))
        }
        Err(_) if unpacked_bytes == 0 => return Err(Error::Truncated),
        Err(_) => true,
    };
    Ok(Packing::Gzip {
        unpacked_bytes,
        is_cut,
    })
}

/// The real limit would take an unoptimised build minutes to reach.
#[cfg(test)]
mod tests {
    use super::*;
    use flate2::{read::GzEncoder, Compression};

    #[test]
    fn a_pipe_is_taken_up_to_the_limit_and_an_endless_one_is_refused() {
        let copy = spool(io::repeat(b'0').take(100_000), 100_000).unwrap();
        assert_eq!(copy.metadata().unwrap().len(), 100_000);
        let error = spool(io::repeat(b'0'), 100_000).unwrap_err();
        assert!(matches!(error, Error::TooLarge { limit: 100_000, .. }));
    }

    #[test]
    fn gzip_is_taken_up_to_the_limit_and_not_read_to_its_end_past_that() {
        let zeros = |count| GzEncoder::new(io::repeat(b'0').take(count), Compression::fast());
        let whole = Packing::Gzip {
            unpacked_bytes: 1000,
            is_cut: false,
        };
        assert_eq!(measure_gzip(zeros(1000), 1000).unwrap(), whole);
        let member = zeros(600).bytes().map(Result::unwrap).collect::<Vec<_>>();
        let many_members = member.repeat(10_000);
        let mut unread = &many_members[..];
        let error = measure_gzip(&mut unread, 1000).unwrap_err();
        assert!(matches!(error, Error::TooLarge { limit: 1000, .. }));
        assert!(unread.len() > many_members.len() / 2);
        let error = measure_gzip(zeros(1001), 1000).unwrap_err();
        assert!(matches!(error, Error::TooLarge { limit: 1000, .. }));
    }
}
