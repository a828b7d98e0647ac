// SPDX-License-Identifier: MIT

//! How long the stress tests go on.

/// What `CCB_TEST_DIVISOR` divides their rounds by.
pub fn divisor() -> usize {
    std::env::var("CCB_TEST_DIVISOR").map_or(1, |number| number.parse().unwrap())
}

/// This run's share of `all` rounds.
pub fn rounds(all: usize) -> usize {
    all.div_ceil(divisor())
}
