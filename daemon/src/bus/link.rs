// SPDX-License-Identifier: MIT

//! The connection, from the moment it owns our name. The bus's policy goes by that name, so a
//! signal sent any earlier would reach everyone.

use ccb_api::names::BUS_NAME;
use std::{future::Future, sync::Arc};
use tokio::sync::RwLock;
use zbus::{fdo::RequestNameFlags, Connection};

#[derive(Clone, Default)]
pub struct Link(Arc<RwLock<Option<Connection>>>);

impl Link {
    /// `None` while there is no bus. Waits while the name is being asked for.
    pub async fn connection(&self) -> Option<Connection> {
        self.0.read().await.clone()
    }

    /// Waits while the name is being asked for.
    pub async fn wait_for_name(&self) {
        self.connection().await;
    }

    /// Takes the name. `meanwhile` starts first, but whatever it asks of this link waits for the
    /// name.
    pub async fn take_name<T>(
        &self,
        connection: &Connection,
        meanwhile: impl Future<Output = zbus::Result<T>>,
    ) -> zbus::Result<()> {
        // A call can be served before we learn that the name is ours. Its signals wait for this.
        let mut named = self.0.write().await;
        let request = async {
            let flags = RequestNameFlags::DoNotQueue.into();
            connection.request_name_with_flags(BUS_NAME, flags).await?;
            *named = Some(connection.clone());
            drop(named);
            Ok(())
        };
        futures_lite::future::try_zip(meanwhile, request).await?;
        Ok(())
    }

    pub async fn disconnect(&self) {
        *self.0.write().await = None;
    }
}
