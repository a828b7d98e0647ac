// SPDX-License-Identifier: MIT

//! The rows of one screen, taking turns on the line.

use crate::layout::{Row, View};
use crate::screen::RowPath;
use crate::text::say_the_same;
use std::collections::BTreeSet;

/// How often in a round new words may take the line. Past that they wait, so that a row which
/// never rests does not keep the others from being read.
const INTERRUPTIONS: usize = 8;
/// After so many rows a long list lets other screens in, and goes on at its next visit.
const ROWS_IN_A_VISIT: usize = 8;

#[derive(Default)]
pub struct Turns {
    pub view: View,
    /// The row that has the line, or the place from which to look for one.
    current: RowPath,
    /// Rises each time that a text is to be shown from its start.
    pub count: u64,
    /// Whether the current row has been shown once through.
    is_through: bool,
    /// The rows that have been shown through in this round.
    read: BTreeSet<RowPath>,
    rows_read: usize,
    has_had_a_round: bool,
    interruptions: usize,
}

impl Turns {
    pub fn starting_at(bookmark: RowPath) -> Self {
        Self {
            current: bookmark,
            ..Self::default()
        }
    }

    fn find(&self, path: &RowPath) -> Option<&Row> {
        let rows = &self.view.rows;
        let found = rows.binary_search_by(|row| row.path.cmp(path));
        found.ok().map(|index| &rows[index])
    }

    pub fn row(&self) -> Option<&Row> {
        self.find(&self.current)
    }

    /// The first row after the current one that is unread, going round.
    fn next_unread(&self) -> Option<RowPath> {
        let paths = self.view.rows.iter().map(|row| &row.path);
        let mut unread = paths.filter(|path| !self.read.contains(*path));
        let later = unread.clone().find(|&path| *path > self.current);
        later.or_else(|| unread.next()).cloned()
    }

    fn start(&mut self, path: RowPath) {
        self.current = path;
        self.count += 1;
        self.is_through = false;
    }

    /// Takes the screen as it is now. `has_rival` says that another screen waits for the line.
    pub fn refresh(&mut self, view: View, has_rival: bool) {
        // The rows of a frame are a list, which is read in order.
        let may_interrupt = |row: &&Row| row.path.len() == 1 || row.path == self.current;
        let has_new_words = |row: &&Row| {
            let old = self.find(&row.path);
            old.is_some_and(|old| !say_the_same(&old.text, &row.text))
        };
        let news = view.rows.iter().filter(may_interrupt).find(has_new_words);
        let news = news.map(|row| row.path.clone());
        let had_a_row = self.row().is_some();
        self.view = view;
        let mut read = std::mem::take(&mut self.read);
        read.retain(|path| self.find(path).is_some());
        self.read = read;

        if !self.is_contested(has_rival) {
            self.interruptions = 0;
        }
        let may_start = self.interruptions < INTERRUPTIONS;
        let next = match self.row() {
            Some(_) if had_a_row => news.filter(|_| may_start),
            Some(row) => Some(row.path.clone()),
            None => news.or_else(|| self.next_unread()).or_else(|| {
                let first = self.view.rows.first();
                first.map(|row| row.path.clone())
            }),
        };
        match next {
            Some(path) if may_start || !had_a_row => {
                self.interruptions += usize::from(had_a_row);
                self.start(path);
            }
            Some(path) => self.current = path,
            None => {}
        }
    }

    fn is_contested(&self, has_rival: bool) -> bool {
        has_rival || self.view.rows.len() > 1
    }

    /// Whether something waits for the current row to be shown through.
    pub fn is_awaited(&self, has_rival: bool) -> bool {
        self.row().is_some() && !self.is_through && self.is_contested(has_rival)
    }

    pub fn shown_through(&mut self) {
        if self.row().is_none() || self.is_through {
            return;
        }
        self.is_through = true;
        self.rows_read += 1;
        self.read.insert(self.current.clone());
        if self.next_unread().is_none() {
            self.read.clear();
            self.has_had_a_round = true;
            self.interruptions = 0;
        }
    }

    /// Whether another screen could take the line without cutting anything short.
    pub fn may_give_way(&self) -> bool {
        let has_said_enough = self.has_had_a_round || self.rows_read >= ROWS_IN_A_VISIT;
        self.row().is_none() || (self.is_through && has_said_enough)
    }

    /// Gives the line to the next row, if the current one is done and is not alone.
    pub fn move_on(&mut self) {
        if !self.is_through || self.view.rows.len() < 2 {
            return;
        }
        if self.next_unread().is_none() {
            self.read.clear();
        }
        if let Some(next) = self.next_unread() {
            self.start(next);
        }
    }

    /// The row for the screen's next visit to start at.
    pub fn bookmark(&self) -> RowPath {
        match (self.has_had_a_round, self.is_through) {
            (true, _) => RowPath::new(),
            (false, true) => self.next_unread().unwrap_or_default(),
            (false, false) => self.current.clone(),
        }
    }
}
