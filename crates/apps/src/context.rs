// SPDX-License-Identifier: MIT

//! What every application is given.

use crate::{faceplate::Faceplate, roles::Roles};
use std::{cell::RefCell, collections::BTreeSet, path::PathBuf, rc::Rc};
use tokio::sync::watch;

/// Why an application ended, for the log.
pub type Failure = Box<dyn std::error::Error>;

pub struct Context {
    pub bus: ccb_client::Bus,
    pub panel: Faceplate,
    /// When a profile changes, the applications start again with a new context.
    pub roles: Rc<Roles>,
    /// A session with no home has none.
    pub state_folder: Option<PathBuf>,
    /// The keys that would go to an LCDproc client now. The music leaves them alone.
    pub taken_keys: RefCell<BTreeSet<u16>>,
    /// Whether an alarm is ringing, for which the night gives way.
    pub is_ringing: watch::Sender<bool>,
}
