// SPDX-License-Identifier: MIT

//! Saving settings and forgetting them. A call that fails leaves the file and the chip as they were.

use super::error::{Error, Result};
use super::handle::Panel;
use super::settings::{snapshot, Draft, Entries};
use crate::system::threads::blocking;
use ccb_profile::name;
use std::io;

async fn on_disk<T: Send + 'static>(
    job: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Result<T> {
    blocking(job).await.map_err(Error::save_failed)
}

impl Panel {
    /// Saves the settings as they are, or would be if none were held.
    pub async fn save(&self) -> Result {
        let _turn = self.keeper().turn().await?;
        let mut saved = self.load_saved().await?;
        let chosen = self.chosen();
        let live = self.state().own_controls();
        let facts = self.facts();
        let names = chosen.names(facts);
        snapshot(names, &facts.as_found, &live, &mut saved);
        self.replace_file(&saved).await?;
        self.finish_change(saved).await
    }

    /// The new file is written first and put in place last, so that a full disk changes nothing.
    pub async fn set_and_save(&self, name: &str, text: &str) -> Result {
        let _turn = self.keeper().turn().await?;
        let chosen = self.chosen();
        let names = chosen.names(self.facts());
        let (target, level) = names.parse(name, text)?;
        let mut saved = self.load_saved().await?;
        names.record(target, level, &mut saved);
        let draft = self.draft(&saved).await?;

        let control = target.control();
        let old = self.state().own_controls().get(&control).copied();
        self.set_level(control, level)?.wait().await?;
        if let Err(error) = on_disk(move || draft.put_in_place()).await {
            if let Some(old) = old {
                self.set_level(control, level.undone(old))?.wait().await?;
            }
            return Err(error);
        }
        self.finish_change(saved).await
    }

    /// Forgets one saved setting, or all for an empty name. The chip stays as it is.
    pub async fn forget(&self, name: &str) -> Result {
        let _turn = self.keeper().turn().await?;
        let before = self.load_saved().await?;
        let saved = self.without(name, &before)?;
        if saved == before {
            return Ok(());
        }
        if saved.is_empty() {
            let file = self.keeper().file()?.clone();
            on_disk(move || file.remove()).await?;
        } else {
            self.replace_file(&saved).await?;
        }
        self.finish_change(saved).await
    }

    fn without(&self, unwanted: &str, saved: &Entries) -> Result<Entries> {
        if unwanted.is_empty() {
            return Ok(Entries::new());
        }
        let mut rest = saved.clone();
        let chosen = self.chosen();
        let names = chosen.names(self.facts());
        match names.find(unwanted) {
            Ok(target) => names.remove(target, &mut rest),
            // It may have meant something when it was saved.
            Err(unknown) => {
                rest.retain(|it, _| !name::same(it, unwanted) && !name::same_setting(it, unwanted));
                if rest == *saved {
                    return Err(unknown);
                }
            }
        }
        Ok(rest)
    }

    async fn load_saved(&self) -> Result<Entries> {
        let saved = self.keeper().load().await;
        self.tell_summary().await;
        saved
    }

    async fn draft(&self, saved: &Entries) -> Result<Draft> {
        let (file, saved) = (self.keeper().file()?.clone(), saved.clone());
        on_disk(move || file.draft(&saved)).await
    }

    async fn replace_file(&self, saved: &Entries) -> Result {
        let draft = self.draft(saved).await?;
        on_disk(move || draft.put_in_place()).await
    }

    async fn finish_change(&self, saved: Entries) -> Result {
        self.keeper().note_saved(saved);
        self.tell_summary().await;
        let file = self.keeper().file()?.clone();
        on_disk(move || file.sync()).await
    }
}
