// SPDX-License-Identifier: MIT

//! How a command fails.

use ccb_profile::name::printable;
use std::io;

pub type Failure = Box<dyn std::error::Error>;
pub type Result<T = ()> = std::result::Result<T, Failure>;

pub fn is_closed_pipe(failure: &Failure) -> bool {
    let error = failure.downcast_ref::<io::Error>();
    error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

pub fn message(failure: &Failure) -> String {
    let message = match failure.downcast_ref() {
        Some(ccb_client::Error::SeveralPanels { known }) => {
            format!("name one panel with --panel: {known}")
        }
        _ => failure.to_string(),
    };
    printable(&message)
}
