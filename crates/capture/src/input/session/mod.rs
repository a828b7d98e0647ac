// SPDX-License-Identifier: MIT

//! A sigrok session (`.sr`): a ZIP archive of `version`, `metadata` and raw samples.

mod metadata;
mod samples;

use super::encoding::{SALEAE_ADVICE, UNPACK_ADVICE};
use super::{Header, OnSample};
use crate::error::{printable, Error};
use metadata::Metadata;
use samples::Samples;
use std::fs::File;
use std::io::{BufReader, Read};
use zip::{result::ZipError, ZipArchive};

const MAX_SAMPLE_BYTES: u64 = 4 << 30;
const MAX_MEMBERS: usize = 65_535;
/// The most in `version` or `metadata`.
const MAX_TEXT_BYTES: u64 = 65_536;
const DSVIEW_ADVICE: &str = "open it in DSView, choose File > Export, and save it as VCD or CSV";

type Archive = ZipArchive<BufReader<File>>;

#[derive(Debug)]
pub struct Session {
    /// The archive's members that hold the samples, in order.
    chunks: Vec<usize>,
    metadata: Metadata,
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::Archive(format!("the sigrok session {cause}"))
}

fn zip_error(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => Error::unpacking(error),
        ZipError::InvalidArchive(_) => Error::unpacking(error.into()),
        _ => Error::Archive(format!("cannot unpack: {}", printable(&error.to_string()))),
    }
}

fn archive(file: File) -> Result<Archive, Error> {
    ZipArchive::new(BufReader::new(file)).map_err(zip_error)
}

fn text_member(archive: &mut Archive, name: &str) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let mut member = archive
        .by_name(name)
        .map_err(zip_error)?
        .take(MAX_TEXT_BYTES + 1);
    member.read_to_end(&mut bytes).map_err(Error::unpacking)?;
    if member.limit() == 0 {
        return Err(refusal(format!(
            "has more than the limit of {MAX_TEXT_BYTES} bytes of {name}"
        )));
    }
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn read_metadata(archive: &mut Archive) -> Result<Metadata, Error> {
    let has = |name| archive.index_for_name(name).is_some();
    if !has("version") || !has("metadata") {
        return Err(match (has("meta.json"), has("header")) {
            (true, _) => Error::Unsupported("a Saleae session (.sal)", SALEAE_ADVICE),
            (_, true) => Error::Unsupported("a DSView session (.dsl)", DSVIEW_ADVICE),
            _ => Error::Unsupported("a ZIP archive, but no sigrok session", UNPACK_ADVICE),
        });
    }
    if archive.len() > MAX_MEMBERS {
        return Err(refusal(format!(
            "has more than the limit of {MAX_MEMBERS} members"
        )));
    }
    let version = text_member(archive, "version")?;
    if !matches!(version.trim(), "1" | "2") {
        let version = printable(version.trim());
        return Err(refusal(format!(
            "has version '{version}', not 1 or 2; export it as VCD"
        )));
    }
    Metadata::parse(&text_member(archive, "metadata")?).map_err(refusal)
}

/// Version 1 has the one member `logic-1`, and version 2 has `logic-1-1`, `logic-1-2` and so on.
fn chunks(archive: &Archive, stem: &str) -> Result<Vec<usize>, Error> {
    if let Some(only) = archive.index_for_name(stem) {
        return Ok(vec![only]);
    }
    let prefix = format!("{stem}-");
    let names = archive.file_names();
    let numbers = names.filter_map(|name| name.strip_prefix(&prefix)?.parse::<i32>().ok());
    let chunk = |number: usize| {
        let name = format!("{prefix}{number}");
        let missing = || refusal(format!("lacks the samples in '{}'", printable(&name)));
        // DSView counts in 16 bits with a sign.
        let wrapped = || archive.index_for_name(&format!("{prefix}{}", number as i16));
        let index = archive.index_for_name(&name).or_else(wrapped);
        index.ok_or_else(missing)
    };
    (1..=numbers.count().max(1)).map(chunk).collect()
}

impl Session {
    pub fn open(file: File) -> Result<(Header, Self), Error> {
        let mut archive = archive(file)?;
        let mut metadata = read_metadata(&mut archive)?;
        let chunks = chunks(&archive, &metadata.capture_file)?;
        let mut total = 0u64;
        for &chunk in &chunks {
            total = total.saturating_add(archive.by_index_raw(chunk).map_err(zip_error)?.size());
        }
        if total > MAX_SAMPLE_BYTES {
            return Err(Error::TooLarge {
                what: "the sigrok session unpacks to",
                limit: MAX_SAMPLE_BYTES,
                advice: "export it as VCD, which has no limit",
            });
        }
        if total % metadata.sample_bytes as u64 != 0 {
            let warning =
                "the session ends inside a sample; it is truncated, or its unitsize is wrong";
            metadata.warnings.push(warning.into());
        }

        let header = Header {
            format: "SR",
            names: metadata.probes.values().cloned().collect(),
            timed: metadata.rate_hz.is_some(),
            sample_seconds: metadata.rate_hz.map(f64::recip),
            warnings: metadata.warnings.clone(),
        };
        Ok((header, Self { chunks, metadata }))
    }

    pub fn replay(&self, file: File, each: OnSample) -> Result<(), Error> {
        let mut archive = archive(file)?;
        let mut samples = Samples::new(&self.metadata);
        let mut buffer = vec![0; 65_536];
        for &chunk in &self.chunks {
            let mut member = archive.by_index(chunk).map_err(zip_error)?;
            // The limit was checked against the stated sizes, so each member is held to its own.
            let mut left = member.size();
            let wrong_size =
                || refusal("is damaged: its samples are not of the size that it states");
            while let count @ 1.. = member.read(&mut buffer).map_err(Error::unpacking)? {
                left = left.checked_sub(count as u64).ok_or_else(wrong_size)?;
                samples.push(&buffer[..count], each)?;
            }
            if left > 0 {
                return Err(wrong_size());
            }
        }
        Ok(())
    }
}
