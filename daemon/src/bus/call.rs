// SPDX-License-Identifier: MIT

//! What every method needs to know of its call.

use crate::panel::{Error, Sent};
use zbus::message::{Flags, Header, PrimaryHeader, Type};

/// The caller's unique name, by which a panel knows it.
pub fn sender<'a>(call: &'a Header<'_>) -> &'a str {
    call.sender().map_or("", |name| name.as_str())
}

pub fn wants_reply(message: &PrimaryHeader) -> bool {
    message.msg_type() == Type::MethodCall && !message.flags().contains(Flags::NoReplyExpected)
}

/// Waits for the wire only if the caller does. The bus limits how many replies a client may
/// wait for, but not how many calls it sends without waiting.
pub async fn finish(call: &Header<'_>, sent: Sent) -> Result<(), Error> {
    if !wants_reply(call.primary()) {
        return Ok(());
    }
    sent.wait().await
}
