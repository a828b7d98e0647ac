// SPDX-License-Identifier: MIT

//! A whole panel, with its tasks, between a fake device and a listener that keeps the news.

mod drawing;
mod fake_device;
mod grabs;
mod lifetime;
mod rig;
mod screens;
mod settings;
