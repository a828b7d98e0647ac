// SPDX-License-Identifier: MIT

//! How soon a detachable faceplate has its picture back.

use crate::{now_ns, target};
use rig::{chip, pause_ms, Rig};

pub fn comeback() {
    for (what, sim) in [("with an interrupt", ""), ("polled", "sim,no-irq;")] {
        let rig = Rig::on(chip("lc75808").detect().bus().sim(sim));
        rig.sysfs.set("segments", "1-480");
        let round_ms = |round: u64| {
            rig.model.set("power", 0);
            pause_ms(100 + round);
            // The contact bounces for up to 24 ms.
            for power in [1, 0] {
                rig.model.set("power", power);
                pause_ms(round % 13);
            }
            let back_ns = now_ns();
            rig.model.set("power", 1);
            rig.model.settles("glass", "1-480");
            (rig.model.number("latched_ns") - back_ns) as f64 / 1e6
        };
        let worst = (0..50).map(round_ms).fold(0.0, f64::max);
        target(
            &format!("Faceplate back to last edge, {what}, worst"),
            worst,
            "ms",
            100.0,
        );
    }
}
