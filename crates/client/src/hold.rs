// SPDX-License-Identifier: MIT

//! A borrowed setting that outlasts the daemon.

use crate::claims::{ClaimId, Claims};
use crate::subscriptions::KeepFollowing;
use ccb_api::Result;
use std::sync::Arc;
use tokio::{runtime::Handle, sync::Mutex};

/// A setting at a value of the program's, from [`Panel::hold`](crate::Panel::hold). Dropping it
/// gives the setting back, and so does the end of the program.
#[must_use]
pub struct Hold {
    pub(crate) id: ClaimId,
    pub(crate) claims: Arc<Mutex<Claims>>,
    pub(crate) runtime: Handle,
    pub(crate) _following: KeepFollowing,
}

impl Hold {
    /// Gives the setting back, and waits until that is done.
    pub async fn release(self) -> Result {
        self.claims.lock().await.release(self.id).await
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        let (claims, id) = (self.claims.clone(), self.id);
        // After `release`, this finds nothing to do.
        self.runtime
            .spawn(async move { claims.lock().await.release(id).await });
    }
}
