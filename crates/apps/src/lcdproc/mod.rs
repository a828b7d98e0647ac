// SPDX-License-Identifier: MIT

//! The LCDproc server: the sockets, keys and drawing around [`ccb_lcdproc::Server`].

mod connection;
mod hub;
mod keys;
mod listener;
mod painter;
mod settings;

pub use settings::Settings;

use crate::context::{Context, Failure};
use crate::supervisor::keep_running;
use ccb_files::config_file::ConfigFile;
use ccb_lcdproc::Server;
use hub::Hub;
use std::{convert::Infallible, rc::Rc};

pub async fn run(
    settings: &Settings,
    context: &Context,
    file: &ConfigFile,
) -> Result<Infallible, Failure> {
    let listener = listener::bind(settings.listen.0).await?;
    let mut server = Server::new(settings.display(), painter::abilities(&context.roles));
    if let Some(charset) = settings.charset {
        server.set_charset(move |bytes| charset.decode(bytes));
    }
    let key_names = keys::names(&settings.keys, &context.roles, file);
    let hub = Rc::new(Hub::new(server, key_names));
    tokio::select! {
        failed = listener::accept_clients(&listener, &hub) => failed,
        failed = keys::forward(&hub, context) => failed,
        never = hub.keep_time() => match never {},
        // Many clients end with their connection, so a fault in drawing must not close it.
        never = keep_running("lcdproc", || painter::paint(&hub, context)) => match never {},
    }
}
