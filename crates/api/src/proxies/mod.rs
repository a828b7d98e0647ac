// SPDX-License-Identifier: MIT

//! A typed proxy for each interface of `docs/dbus.md`. A test holds them to `daemon/data/*.xml`.

pub mod control;
pub mod daemon;
pub mod display;
pub mod keys;
pub mod simulator;
pub mod text;

use zbus::{
    proxy::{Builder, CacheProperties, Defaults},
    Connection, Proxy,
};

/// The interfaces of one panel.
///
/// They are tied to one run of the daemon, so that a screen's number never reaches a later run, in
/// which it would mean another screen.
#[derive(Clone, Debug)]
pub struct Proxies {
    /// Segments, and facts about the chip.
    pub display: display::DisplayProxy<'static>,
    /// Control settings.
    pub control: control::ControlProxy<'static>,
    /// Text, icons, meters and screens.
    pub text: text::TextProxy<'static>,
    /// Only on a panel with keys.
    pub keys: Option<keys::KeysProxy<'static>>,
    /// Only on a simulated panel.
    pub simulator: Option<simulator::SimulatorProxy<'static>>,
}

/// Where a panel is on the bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// The daemon's unique name, which is new with each run.
    pub daemon: String,
    /// The object.
    pub path: String,
}

impl Address {
    /// A proxy with no cache, since a cache would wake the program for every change.
    pub async fn proxy<T>(&self, connection: &Connection) -> zbus::Result<T>
    where
        T: Defaults + From<Proxy<'static>>,
    {
        Builder::new(connection)
            .destination(self.daemon.clone())?
            .path(self.path.clone())?
            .cache_properties(CacheProperties::No)
            .build()
            .await
    }
}
