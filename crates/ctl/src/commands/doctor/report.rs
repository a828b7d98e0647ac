// SPDX-License-Identifier: MIT

//! The doctor's findings.

use crate::{failure::Result, output::say};
use ccb_profile::name::printable;
use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Ok,
    Note,
    Problem,
}

#[derive(PartialEq, Serialize)]
pub struct Finding {
    level: Level,
    /// A fixed word for scripts.
    pub check: &'static str,
    what: String,
    advice: String,
}

/// Where a page of the manual is: the package installs it, and `cargo install` does not.
pub fn manual(page: &str) -> String {
    let installed = format!("/usr/share/doc/ccb-panel/{page}.md");
    match std::path::Path::new(&installed).exists() {
        true => installed,
        false => format!("docs/{page}.md in the source"),
    }
}

#[derive(Default)]
pub struct Report {
    pub findings: Vec<Finding>,
}

impl Report {
    pub fn add(
        &mut self,
        level: Level,
        check: &'static str,
        what: impl Into<String>,
        advice: &str,
    ) {
        let finding = Finding {
            level,
            check,
            what: what.into(),
            advice: advice.into(),
        };
        if !self.findings.contains(&finding) {
            self.findings.push(finding);
        }
    }

    pub fn ok(&mut self, check: &'static str, what: impl Into<String>) {
        self.add(Level::Ok, check, what, "");
    }

    pub fn note(&mut self, check: &'static str, what: impl Into<String>, advice: &str) {
        self.add(Level::Note, check, what, advice);
    }

    pub fn problem(&mut self, check: &'static str, what: impl Into<String>, advice: &str) {
        self.add(Level::Problem, check, what, advice);
    }

    pub fn problem_count(&self) -> usize {
        let is_problem = |finding: &&Finding| finding.level == Level::Problem;
        self.findings.iter().filter(is_problem).count()
    }

    pub fn print(&self, json: bool) -> Result {
        if json {
            say!("{}", serde_json::to_string(&self.findings)?);
            return Ok(());
        }
        for finding in &self.findings {
            let level = match finding.level {
                Level::Ok => "ok",
                Level::Note => "note",
                Level::Problem => "problem",
            };
            say!("{level:8} {}", printable(&finding.what));
            if !finding.advice.is_empty() {
                say!("{:8} {}", "", printable(&finding.advice));
            }
        }
        Ok(())
    }
}
