// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The LC75808W's contrast bits outside the rows of its table.

use ccb_protocol::chips::LC75808;
use ccb_protocol::control::{Bit, Bit::*, Function};
use ccb_protocol::setting::CONTRAST_OFF;

fn contrast(ones: &[Bit]) -> Option<u16> {
    LC75808.decode(Function::Contrast, ones.iter().copied().collect())
}

#[test]
fn without_ctc_the_contrast_is_off_at_any_step() {
    assert_eq!(contrast(&[CT0]), Some(CONTRAST_OFF));
    assert_eq!(contrast(&[CT0, CT1, CT2, CT3]), Some(CONTRAST_OFF));
}

#[test]
fn with_ctc_a_step_above_10_is_undefined() {
    assert_eq!(contrast(&[CT1, CT3, CTC]), Some(10));
    assert_eq!(contrast(&[CT0, CT1, CT3, CTC]), None);
    assert_eq!(contrast(&[CT0, CT1, CT2, CT3, CTC]), None);
}
