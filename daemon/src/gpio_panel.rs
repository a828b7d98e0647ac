// SPDX-License-Identifier: MIT

//! The panel of a `[[gpio]]` section, which is open whenever its lines can be had.

use crate::device::{
    gpio::{Attachment, Plan},
    FirstControls, Opened,
};
use crate::system::trouble::Trouble;
use ccb_files::QuietLog;
use ccb_lines::Obstacle;

pub struct GpioPanel {
    /// The N of `ccbN`, which is kept for it while it waits.
    pub number: u32,
    /// What the log calls it.
    title: String,
    /// See [`crate::device::Facts::place`].
    place: String,
    plan: Plan,
    pub attachment: Option<Attachment>,
    /// Why it is not open.
    pub trouble: Trouble,
    keyboard_log: QuietLog,
}

impl GpioPanel {
    pub fn new(number: u32, title: String, place: String, plan: Plan) -> Self {
        Self {
            number,
            title,
            place,
            plan,
            attachment: None,
            trouble: Trouble::of_kind("panel"),
            keyboard_log: QuietLog::default(),
        }
    }

    /// Returns the device if this call opened it. The error is a fault that waiting will not cure.
    pub fn open_if_possible(
        &mut self,
        first: FirstControls<'_>,
        others: &[&Attachment],
    ) -> Result<Option<Opened>, String> {
        let mut newly_opened = None;
        if self.attachment.is_none() {
            match self.plan.open(&self.place, first, others) {
                Ok((opened, attachment)) => {
                    self.trouble.clear();
                    newly_opened = Some(opened);
                    self.attachment = Some(attachment);
                }
                Err(awaited @ Obstacle::Awaited(_)) => {
                    self.trouble.report(format!("{}: {awaited}", self.title))
                }
                Err(fault) => return Err(format!("{}: {fault}", self.title)),
            }
        }
        self.connect_keyboard();
        Ok(newly_opened)
    }

    fn connect_keyboard(&mut self) {
        let Some(attachment) = &self.attachment else {
            return;
        };
        match self.plan.connect_keyboard(attachment) {
            Ok(()) => self.keyboard_log.forget(),
            Err(error) => self.keyboard_log.write(format!(
                "{}: keys are on D-Bus only; waiting for /dev/uinput: {error}",
                self.title
            )),
        }
    }

    pub fn has_lost_a_controller(&self) -> bool {
        let attachment = self.attachment.as_ref();
        attachment.is_some_and(Attachment::has_lost_a_controller)
    }

    /// Goes back to waiting. The device must have been let go.
    pub async fn close(&mut self) {
        if let Some(attachment) = self.attachment.take() {
            attachment.released().await;
        }
    }
}
