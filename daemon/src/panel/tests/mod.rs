// SPDX-License-Identifier: MIT

//! A whole panel, with its tasks, between a fake device and a listener that keeps the news; and
//! its layers alone, at chosen instants.

mod drawing;
mod fake_device;
mod grabs;
mod lifetime;
mod movement;
mod popup;
mod rig;
mod scene;
mod screens;
mod settings;
mod stage;
mod watches;
