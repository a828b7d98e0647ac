// SPDX-License-Identifier: GPL-2.0-only

//! For the benchmark: times the gpiolib calls that bit-banging must make, with no waits.
//!
//! A `ccb-panel,sim-floor` node has `ce-gpios`, `cl-gpios`, `di-gpios` and `sim,bytes`, which is
//! transfers of 17 bytes. Its probe sends them, and logs how long that took.

use crate::compat::PlatformDriver;
use crate::nanos::Nanos;
use crate::node::Node;
use crate::protocol::time::nanos_of;
use crate::wrappers::{
    gpio::{Desc, Direction},
    time::now,
};
use kernel::{
    device::{Bound, Device},
    of,
    prelude::*,
};

const TRANSFER_BYTES: usize = 17;
const MAX_BYTES: usize = 4096;

pub(crate) struct Floor;

crate::of_table!(OF_TABLE, c"ccb-panel,sim-floor");

impl PlatformDriver for Floor {
    const OF_TABLE: of::IdTable<()> = &OF_TABLE;
    type Data = Self;

    fn probe(dev: &Device<Bound>) -> Result<Self> {
        measure(&Node::of(dev)?)
    }
}

#[inline(always)]
fn drive(line: &Desc, level: bool) -> Result {
    line.set(level)?;
    line.read_back();
    Ok(())
}

fn measure(node: &Node<'_>) -> Result<Floor> {
    let output = |name| node.gpio(name, Direction::Output(false))?.ok_or(EINVAL);
    let (ce, cl, di) = (output(c"ce")?, output(c"cl")?, output(c"di")?);
    let bytes = node.numbers(c"sim,bytes", MAX_BYTES)?;
    let (start, mut level) = (now(), false);
    for transfer in bytes.chunks(TRANSFER_BYTES) {
        for (index, byte) in transfer.iter().enumerate() {
            for bit in 0..u8::BITS {
                if level != ((byte >> bit) & 1 != 0) {
                    level = !level;
                    drive(&di, level)?;
                }
                drive(&cl, true)?;
                drive(&cl, false)?;
            }
            if index == 0 {
                drive(&ce, true)?;
            }
        }
        drive(&ce, false)?;
    }
    let took = Nanos(nanos_of(now().since(start)));
    dev_info!(node.dev, "the calls took {} ns\n", format_args!("{took}"));
    Ok(Floor)
}
