// SPDX-License-Identifier: MIT

//! Why a test gives no layout.

/// Why a test gives no layout.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The chip with this part number has no doubtful layout at the panel's duty.
    #[error("the {0} has no doubtful layout at this duty, so there is nothing to settle")]
    NotInDoubt(&'static str),
    /// The panel's wiring does not suit a candidate.
    #[error("{0}")]
    Wiring(String),
    /// The test needs a key.
    #[error("this chip is tested through a key, so its DO has to be wired")]
    NoDataOut,
    /// No key was heard at the start.
    #[error(
        "the chip reports no key. Either none was held, or DO lacks its pull-up, or the chip has \
        no power or no oscillator, or it takes none of the layouts that were tried"
    )]
    NoKey,
    /// The key went up in mid-test.
    #[error("the key was released before the test was over; hold it until you are told to let go")]
    KeyReleased,
    /// The chip has none of the family's layouts. This is what was seen.
    #[error("the chip has none of the layouts that were tried: {0}. Check its type and its duty")]
    OutsideFamily(String),
    /// The user has not answered in time, or the input has ended.
    #[error("no answer came")]
    NoAnswer,
    /// A signal came.
    #[error("interrupted")]
    Interrupted,
    /// A line could not be driven, so the last frame may have been a trial.
    #[error("cannot drive the lines, so take the panel's power off: {0}")]
    Wire(String),
}
