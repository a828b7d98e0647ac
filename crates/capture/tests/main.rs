// SPDX-License-Identifier: MIT

//! The decoder, on files of each format and on generated traffic.

mod bad_files;
mod channels;
mod chips;
mod columns;
mod common;
mod files;
mod formats;
mod report;
mod sessions;
mod sigrok;
mod streams;
mod traffic;
