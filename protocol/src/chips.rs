// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The chips. `docs/chips.md` gives the sources of each layout.

use super::chip::{Chip, Evidence, Evidence::*, KeyScan, Mode, Partial};
use super::control::{Bit::*, Function::*, Table};
use super::setting::CONTRAST_OFF;

/// Every chip, the one described by a layout alone last.
pub static ALL: [&Chip; 14] = [
    &LC75808, &LC75822, &LC75823, &LC75824, &LC75826, &LC75847, &LC75852, &LC75853, &LC75854,
    &LC75857, &LC75874, &LC75878, &LC75883, &CCB_LCD,
];

/// Clones whose makers have no vendor prefix. A device tree gives the original's compatible.
pub static OTHER_CLONES: [(&str, &Chip); 2] = [("LD5203", &LC75823), ("LP6578", &LC75878)];

/// Finds a chip by its name, part number or compatible, or a clone's, in any letter case.
pub fn find(name: &str) -> Option<&'static Chip> {
    ALL.into_iter().find(|chip| {
        let models = chip.compatibles.iter().filter_map(|c| c.split(',').nth(1));
        let clones = OTHER_CLONES.iter().filter(|(_, of)| of.name == chip.name);
        let mut names = models
            .chain(chip.compatibles.iter().copied())
            .chain([chip.part])
            .chain(clones.map(|&(part, _)| part));
        names.any(|known| known.eq_ignore_ascii_case(name))
    })
}

const fn mode(duty: u16, evidence: Evidence, layout: &'static [&'static str]) -> Mode {
    Mode {
        duty,
        layout,
        evidence,
        holes: &[],
    }
}

const FLAG: &[(u16, u8)] = &[(0, 0), (1, 1)];

const BLANK_SC: Table = Table::new(Blank, &[SC], FLAG);
const SLEEP_SP: Table = Table::new(Sleep, &[SP], FLAG);
const SLEEP_BU: Table = Table::new(Sleep, &[BU], FLAG);
const BIAS_DR: Table = Table::new(Bias, &[DR], &[(3, 0), (2, 1)]);
const SLEEP_S0_S1: Table = Table::new(
    SleepRows,
    &[S0, S1],
    &[
        (0, 0b00),
        (0b10_0000, 0b01),
        (0b11_0000, 0b10),
        (0b11_1111, 0b11),
    ],
);
const ROWS_K0_K1: Table = Table::new(KeyRows, &[K0, K1], &[(6, 0b00), (5, 0b01), (4, 0b10)]).or(4);
const PORTS_P0_P1: Table = Table::new(
    PortCount,
    &[P0, P1],
    &[(0, 0b00), (2, 0b01), (3, 0b10), (4, 0b11)],
);
#[rustfmt::skip]
const ANY_ROWS: Table = Table::new(KeyRows, &[], &[(6, 0), (5, 0), (4, 0), (3, 0), (2, 0), (1, 0)]);
#[rustfmt::skip]
const PORTS_UP_TO_8: Table = Table::new(PortCount, &[P0, P1, P2, P3], &[
    (0, 0), (1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6), (7, 7), (8, 8),
]);
const LEVELS_PC1_PC4: Table = Table::new(PortLevels, &[PC1, PC2, PC3, PC4], &[]);
#[rustfmt::skip]
const CONTRAST_11_STEPS: Table = Table::new(Contrast, &[CT0, CT1, CT2, CT3, CTC], &[
    (CONTRAST_OFF, 0b00000), (0, 0b00001), (1, 0b10001), (2, 0b01001), (3, 0b11001),
    (4, 0b00101), (5, 0b10101), (6, 0b01101), (7, 0b11101), (8, 0b00011), (9, 0b10011),
    (10, 0b01011),
]).or(CONTRAST_OFF).ignoring(0b11110);
const LC75853_TABLES: &[Table] = &[SLEEP_S0_S1, ROWS_K0_K1, PORTS_P0_P1, BLANK_SC, BIAS_DR];

const SCAN_615: KeyScan = KeyScan {
    periods: 615,
    typical_hz: 38_000,
    shared_rows: 2,
};
const SCAN_800: KeyScan = KeyScan {
    periods: 800,
    typical_hz: 50_000,
    shared_rows: 2,
};

const LC75808_CONTROL: &str =
    "KC1 KC2 KC3 KC4 KC5 KC6 PC1 PC2 PC3 PC4 CT0 CT1 CT2 CT3 CTC SC SP DT1 DT2 0*2 1 0 0";

/// 1/8 to 1/10 duty, 30 keys, four dedicated ports, contrast.
#[rustfmt::skip]
pub static LC75808: Chip = Chip {
    name: "lc75808",
    part: "LC75808W",
    compatibles: &["onnn,lc75808"],
    address: Some(0x42),
    min_pulse_ns: 160,
    modes: &[
        mode(8, Code, &[
            "D1-120 0*5 0 0 0", "D121-240 0*5 0 0 1", "D241-360 0*5 0 1 0", "D361-480 0*5 0 1 1",
            LC75808_CONTROL,
        ]),
        mode(9, Inferred, &[
            "D1-135 0*6 0 0 0", "D136-270 0*6 0 0 1", "D271-405 0*6 0 1 0", "D406-540 0*6 0 1 1",
            LC75808_CONTROL,
        ]),
        mode(10, Inferred, &[
            "D1-150 0*7 0 0 0", "D151-300 0*7 0 0 1", "D301-450 0*7 0 1 0", "D451-600 0*7 0 1 1",
            LC75808_CONTROL,
        ]),
    ],
    tables: &[
        Table::new(StandbyRows, &[KC1, KC2, KC3, KC4, KC5, KC6], &[]),
        LEVELS_PC1_PC4,
        CONTRAST_11_STEPS,
        BLANK_SC,
        SLEEP_SP,
        Table::new(Duty, &[DT1, DT2], &[(8, 0b00), (9, 0b10), (10, 0b01)]),
        Table::new(Bias, &[], &[(4, 0)]),
        Table::new(PortCount, &[], &[(4, 0)]),
        ANY_ROWS,
    ],
    partial: Partial::Any,
    resets_itself: true,
    keys: Some(KeyScan { shared_rows: 0, ..SCAN_800 }),
};

/// Static or 1/2 duty, with no blank or sleep bit.
pub static LC75822: Chip = Chip {
    name: "lc75822",
    part: "LC75822",
    compatibles: &["onnn,lc75822"],
    address: Some(0xa2),
    min_pulse_ns: 250,
    modes: &[
        mode(1, Inferred, &["D1-53 DP 0 0"]),
        Mode {
            holes: &[53, 106],
            ..mode(2, Inferred, &["D1-53 DP 0 0", "D54-106 0*2 1"])
        },
    ],
    tables: &[Table::new(Duty, &[DP], &[(1, 0), (2, 1)])],
    partial: Partial::Leading,
    resets_itself: false,
    keys: None,
};

/// 1/3 duty in one transfer. Its DR bit is the reverse of the other chips'.
pub static LC75823: Chip = Chip {
    name: "lc75823",
    part: "LC75823",
    compatibles: &["onnn,lc75823", "princeton,pt6523", "silan,sc75823"],
    address: Some(0x41),
    min_pulse_ns: 160,
    modes: &[mode(3, Datasheet, &["D1-156 DR SC BU 0"])],
    tables: &[
        Table::new(Bias, &[DR], &[(3, 1), (2, 0)]),
        BLANK_SC,
        SLEEP_BU,
    ],
    partial: Partial::Any,
    resets_itself: false,
    keys: None,
};

/// 1/4 duty, up to 12 ports.
#[rustfmt::skip]
pub static LC75824: Chip = Chip {
    name: "lc75824",
    part: "LC75824",
    compatibles: &["onnn,lc75824", "princeton,pt6524"],
    address: Some(0x41),
    min_pulse_ns: 160,
    modes: &[mode(4, Datasheet, &[
        "D1-52 0*2 CU P0 P1 P2 P3 DR SC BU 0 0", "D53-104 0*10 0 1", "D105-156 0*10 1 0",
        "D157-204 0*14 1 1",
    ])],
    tables: &[
        Table::new(LowCurrent, &[CU], FLAG),
        Table::new(PortCount, &[P0, P1, P2, P3], &[
            (0, 0), (1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6), (7, 7), (8, 8), (9, 9),
            (10, 10), (11, 11), (12, 12),
        ]),
        BIAS_DR,
        BLANK_SC,
        SLEEP_BU,
    ],
    partial: Partial::Any,
    resets_itself: false,
    keys: None,
};

/// 1/4 duty, up to 8 ports, an external clock. DN adds S51 and S52.
#[rustfmt::skip]
pub static LC75826: Chip = Chip {
    name: "lc75826",
    part: "LC75826",
    compatibles: &["onnn,lc75826"],
    address: Some(0x41),
    min_pulse_ns: 160,
    modes: &[mode(4, Code, &[
        "D1-52 0*6 P0 P1 P2 P3 DR DN FC0 FC1 FC2 OC SC BU 0 0", "D53-104 0*18 0 1",
        "D105-152 0*22 1 0", "D153-208 0*14 1 1",
    ])],
    tables: &[
        PORTS_UP_TO_8,
        BIAS_DR,
        Table::new(AllSegmentPins, &[DN], FLAG),
        Table::new(Unknown, &[FC0, FC1, FC2], &[]),
        Table::new(ExternalClock, &[OC], FLAG),
        BLANK_SC,
        SLEEP_BU,
    ],
    partial: Partial::Never,
    resets_itself: false,
    keys: None,
};

const LC75847_FIRST: &str = "D1-108 0*6 P0 P1 P2 P3 CT0 CT1 CT2 DR DT FC SC BU 0 0";

/// 1/3 or 1/4 duty, up to 8 ports, contrast, two frame rates.
#[rustfmt::skip]
pub static LC75847: Chip = Chip {
    name: "lc75847",
    part: "LC75847",
    compatibles: &["onnn,lc75847"],
    address: Some(0x85),
    min_pulse_ns: 160,
    modes: &[
        mode(4, Datasheet, &[
            LC75847_FIRST, "D109-212 0*22 0 1", "D213-316 0*22 1 0", "D317-420 0*22 1 1",
        ]),
        mode(3, Datasheet, &[LC75847_FIRST, "D109-213 0*21 0 1", "D214-318 0*21 1 0"]),
    ],
    tables: &[
        PORTS_UP_TO_8,
        Table::new(Contrast, &[CT0, CT1, CT2], &[
            (0, 0b000), (1, 0b100), (2, 0b010), (3, 0b110), (4, 0b001), (5, 0b101), (6, 0b011),
        ]),
        BIAS_DR,
        Table::new(Duty, &[DT], &[(4, 0), (3, 1)]),
        Table::new(FrameDivider, &[FC], &[(384, 0), (192, 1)]),
        BLANK_SC,
        SLEEP_BU,
    ],
    partial: Partial::Never,
    resets_itself: false,
    keys: None,
};

/// 1/2 duty, 30 keys, a RES pin.
pub static LC75852: Chip = Chip {
    name: "lc75852",
    part: "LC75852",
    compatibles: &["onnn,lc75852"],
    address: Some(0x42),
    min_pulse_ns: 160,
    modes: &[mode(
        2,
        Assumed,
        &["D1-45 0*3 S0 S1 K0 K1 P0 P1 SC 0", "D46-90 0*10 1"],
    )],
    tables: &[
        SLEEP_S0_S1,
        ROWS_K0_K1,
        PORTS_P0_P1,
        BLANK_SC,
        Table::new(Bias, &[], &[(2, 0)]),
    ],
    partial: Partial::Never,
    resets_itself: false,
    keys: Some(SCAN_800),
};

/// 1/3 duty, 30 keys.
#[rustfmt::skip]
pub static LC75853: Chip = Chip {
    name: "lc75853",
    part: "LC75853N",
    compatibles: &["onnn,lc75853"],
    address: Some(0x42),
    min_pulse_ns: 160,
    modes: &[mode(3, Capture, &[
        "D1-42 0*4 S0 S1 K0 K1 P0 P1 SC DR 0 0", "D43-84 0*12 0 1", "D85-126 0*12 1 0",
    ])],
    tables: LC75853_TABLES,
    partial: Partial::Any,
    resets_itself: true,
    keys: Some(SCAN_615),
};

/// 1/4 duty, 30 keys.
#[rustfmt::skip]
pub static LC75854: Chip = Chip {
    name: "lc75854",
    part: "LC75854",
    compatibles: &["onnn,lc75854"],
    address: Some(0x42),
    min_pulse_ns: 160,
    modes: &[mode(4, Datasheet, &[
        "D1-44 0*2 S0 S1 K0 K1 P0 P1 SC DR 0 0", "D45-84 0*14 0 1", "D85-124 0*14 1 0",
        "D125-164 0*14 1 1",
    ])],
    tables: LC75853_TABLES,
    partial: Partial::Any,
    resets_itself: true,
    keys: Some(SCAN_800),
};

/// 1/3 or 1/4 duty, 30 keys, five frame rates, an external clock.
#[rustfmt::skip]
pub static LC75857: Chip = Chip {
    name: "lc75857",
    part: "LC75857",
    compatibles: &["onnn,lc75857"],
    address: Some(0x42),
    min_pulse_ns: 160,
    modes: &[
        mode(4, Inferred, &[
            "D1-44 0 SP KC0 KC1 KC2 KSC K0 K1 P0 P1 P2 SC DR DT FC0 FC1 FC2 OC 0 0",
            "D45-84 0*22 0 1", "D85-124 0*22 1 0", "D125-164 0*22 1 1",
        ]),
        mode(3, Code, &[
            "D1-42 0*3 SP KC0 KC1 KC2 KSC K0 K1 P0 P1 P2 SC DR DT FC0 FC1 FC2 OC 0 0",
            "D43-84 0*20 0 1", "D85-126 0*20 1 0",
        ]),
    ],
    tables: &[
        SLEEP_SP,
        Table::new(StandbyRows, &[KC0, KC1, KC2], &[
            (0b11_1111, 0b000), (0b11_1110, 0b001), (0b11_1100, 0b010), (0b11_1000, 0b011),
            (0b11_0000, 0b100), (0b10_0000, 0b101), (0, 0b110),
        ]),
        Table::new(KeyScan, &[KSC], &[(1, 0), (0, 1)]),
        Table::new(KeyRows, &[K0, K1], &[(6, 0b00), (5, 0b01), (4, 0b10), (3, 0b11)]),
        Table::new(PortCount, &[P0, P1, P2], &[
            (0, 0b000), (1, 0b001), (2, 0b010), (3, 0b011), (4, 0b100),
        ]),
        BLANK_SC,
        BIAS_DR,
        Table::new(Duty, &[DT], &[(4, 0), (3, 1)]),
        Table::new(FrameDivider, &[FC0, FC1, FC2], &[
            (768, 0b000), (576, 0b001), (384, 0b010), (288, 0b011), (192, 0b100),
        ]),
        Table::new(ExternalClock, &[OC], FLAG),
    ],
    partial: Partial::Never,
    resets_itself: true,
    keys: Some(KeyScan { shared_rows: 3, ..SCAN_615 }),
};

/// 1/4 duty, up to 8 ports, an INH pin.
#[rustfmt::skip]
pub static LC75874: Chip = Chip {
    name: "lc75874",
    part: "LC75874",
    compatibles: &["onnn,lc75874"],
    address: Some(0x45),
    min_pulse_ns: 160,
    modes: &[mode(4, Datasheet, &[
        "D1-68 0*3 P0 P1 P2 P3 DR SC BU 0 0", "D69-136 0*10 0 1", "D137-200 0*14 1 0",
        "D201-264 0*14 1 1",
    ])],
    tables: &[PORTS_UP_TO_8, BIAS_DR, BLANK_SC, SLEEP_BU],
    partial: Partial::Never,
    resets_itself: false,
    keys: None,
};

/// 1/8 duty, four dedicated ports, contrast. Its control tables are taken from the LC75808W.
#[rustfmt::skip]
pub static LC75878: Chip = Chip {
    name: "lc75878",
    part: "LC75878",
    compatibles: &["onnn,lc75878"],
    address: Some(0x4b),
    min_pulse_ns: 160,
    modes: &[mode(8, Inferred, &[
        "D1-120 0*5 0 0 0", "D121-240 0*5 0 0 1", "D241-360 0*5 0 1 0", "D361-480 0*5 0 1 1",
        "D481-600 0*5 1 0 0", "PC1 PC2 PC3 PC4 CT0 CT1 CT2 CT3 CTC SC BU DT1 DT2 1 0 1",
    ])],
    tables: &[
        LEVELS_PC1_PC4,
        CONTRAST_11_STEPS,
        BLANK_SC,
        SLEEP_BU,
        Table::new(Duty, &[DT1, DT2], &[(8, 0b00)]),
        Table::new(Bias, &[], &[(4, 0)]),
        Table::new(PortCount, &[], &[(4, 0)]),
    ],
    partial: Partial::Never,
    resets_itself: false,
    keys: None,
};

/// 1/3 duty, 30 keys, a reset pin. With no datasheet to go by, it gets the slower of its
/// relatives' key scans and the LC75853N's control tables.
#[rustfmt::skip]
pub static LC75883: Chip = Chip {
    name: "lc75883",
    part: "LC75883",
    compatibles: &["onnn,lc75883"],
    address: Some(0x42),
    min_pulse_ns: 160,
    modes: &[mode(3, Code, &[
        "D1-57 0*5 S0 S1 K0 K1 P0 P1 SC DR 0 0", "D58-114 0*13 0 1", "D115-171 0*13 1 0",
    ])],
    tables: LC75853_TABLES,
    partial: Partial::Any,
    resets_itself: false,
    keys: Some(SCAN_615),
};

/// Any chip that a layout alone describes. It gets the slowest timing of the known ones.
pub static CCB_LCD: Chip = Chip {
    name: "ccb-lcd",
    part: "CCB LCD driver",
    compatibles: &["onnn,ccb-lcd"],
    address: None,
    min_pulse_ns: 250,
    modes: &[],
    tables: &[BLANK_SC, SLEEP_SP, SLEEP_BU, ANY_ROWS],
    partial: Partial::Never,
    resets_itself: false,
    keys: Some(KeyScan {
        shared_rows: 0,
        ..SCAN_615
    }),
};
