// SPDX-License-Identifier: MIT

//! A quicker method call, for drawing.
//!
//! zbus names the sender in each call that it builds. The bus has to put that name in itself, and
//! dbus-daemon takes much longer to replace the field than to add it.

use ccb_api::{Error, Result};
use futures_lite::StreamExt;
use serde::Serialize;
use std::time::Duration;
use zbus::{message::Type, zvariant::DynamicType, Message, MessageStream, Proxy};

pub(crate) const CALL_TIMEOUT: Duration = Duration::from_secs(25);

/// Calls a method that returns nothing, and waits for its reply.
pub(crate) async fn call(
    proxy: &Proxy<'_>,
    method: &str,
    arguments: &(impl Serialize + DynamicType),
) -> Result {
    let message = Message::method_call(proxy.path(), method)?
        .destination(proxy.destination())?
        .interface(proxy.interface())?
        .build(arguments)?;
    let incoming = MessageStream::from(proxy.connection());
    proxy.connection().send(&message).await?;
    let reply = tokio::time::timeout(CALL_TIMEOUT, reply_to(&message, incoming));
    reply.await.unwrap_or(Err(Error::NoAnswer))
}

async fn reply_to(call: &Message, mut incoming: MessageStream) -> Result {
    let serial = Some(call.primary_header().serial_num());
    while let Some(message) = incoming.try_next().await? {
        let is_ours = || message.header().reply_serial() == serial;
        match message.message_type() {
            Type::MethodReturn if is_ours() => return Ok(()),
            Type::Error if is_ours() => return Err(zbus::Error::from(message).into()),
            _ => {}
        }
    }
    Err(Error::BusGone)
}
