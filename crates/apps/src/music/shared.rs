// SPDX-License-Identifier: MIT

//! The one [`Deck`] that the loops share, each at its own pace, and the file of its memory.

use super::deck::Deck;
use super::memory::{Memory, FILE_NAME};
use ccb_files::{state_file::StateFile, QuietLog};
use std::{cell::RefCell, convert::Infallible, io, path::Path};
use tokio::{
    sync::{watch, Mutex},
    task::spawn_blocking,
};

#[derive(Default)]
struct Saved {
    /// `None` if there is no folder, or the file must not be replaced.
    file: Option<StateFile>,
    memory: Memory,
    failures: QuietLog,
}

pub struct SharedDeck {
    deck: RefCell<Deck>,
    changed: watch::Sender<()>,
    saved: Mutex<Saved>,
}

impl SharedDeck {
    /// Gives the deck its memory.
    pub async fn load(mut deck: Deck, state_folder: Option<&Path>) -> Self {
        let mut saved = Saved::default();
        if let Some(file) = state_folder.map(|folder| StateFile::new(folder, FILE_NAME)) {
            let load = move || io::Result::Ok((file.load(Memory::parse)?, file));
            match spawn_blocking(load)
                .await
                .unwrap_or_else(|it| Err(it.into()))
            {
                Ok((loaded, file)) => {
                    loaded
                        .notice
                        .iter()
                        .for_each(|notice| log!("music: {notice}"));
                    (saved.file, saved.memory) = (Some(file), loaded.entries);
                }
                Err(error) => log!("music: {error}"),
            }
        }
        deck.recall(saved.memory.clone());
        Self {
            deck: RefCell::new(deck),
            changed: watch::Sender::new(()),
            saved: Mutex::new(saved),
        }
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Deck) -> T) -> T {
        self.changed.send_replace(());
        self.peek(|deck| {
            let outcome = change(deck);
            deck.settle();
            outcome
        })
    }

    /// Unlike `change`, it wakes nobody.
    pub fn peek<T>(&self, look: impl FnOnce(&mut Deck) -> T) -> T {
        look(&mut self.deck.borrow_mut())
    }

    /// Changes that have piled up count as one.
    pub fn changes(&self) -> watch::Receiver<()> {
        self.changed.subscribe()
    }

    pub async fn until(&self, is_so: impl Fn(&Deck) -> bool) {
        // The sender lasts as long as we do.
        let _ = self
            .changes()
            .wait_for(|()| is_so(&self.deck.borrow()))
            .await;
    }

    /// A failure is logged, and the radio plays on.
    pub async fn save(&self) {
        let mut saved = self.saved.lock().await;
        let memory = self.peek(|deck| deck.tuner.memory.clone());
        let is_new = std::mem::replace(&mut saved.memory, memory.clone()) != memory;
        if let Some(file) = saved.file.clone().filter(|_| is_new) {
            let replace = move || {
                file.draft(&memory.write())?
                    .put_in_place()
                    .and_then(|()| file.sync())
            };
            if let Ok(Err(error)) = spawn_blocking(replace).await {
                saved.failures.write(format!("music: {error}"));
            }
        }
    }

    pub async fn keep_saved(&self) -> Infallible {
        loop {
            let saved = self.saved.lock().await.memory.clone();
            self.until(|deck| deck.tuner.memory != saved).await;
            self.save().await;
        }
    }
}
