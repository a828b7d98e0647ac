// SPDX-License-Identifier: MIT

//! The `[lcdproc]` application.

use crate::context::{Context, Failure};
use serde::Deserialize;
use std::convert::Infallible;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {}

pub async fn run(_settings: &Settings, _context: &Context) -> Result<Infallible, Failure> {
    Err("this application is not built yet".into())
}
