// SPDX-License-Identifier: MIT

//! Prints `docs/characters.svg`.

fn main() {
    print!("{}", ccb_profile::picture::character_chart());
}
