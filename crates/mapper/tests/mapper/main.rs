// SPDX-License-Identifier: MIT

//! Mapping sessions, through the crate's public interface.

mod dialogue;
mod effort;
mod faceplate;
mod inputs;
mod known;
mod saving;
mod script;
mod user;
