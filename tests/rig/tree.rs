// SPDX-License-Identifier: MIT

//! Device-tree source for a simulated bus.

use std::fmt::Write;

const CELLS: &str = "#address-cells = <1>; #size-cells = <0>;";
/// The number of the SPI controller of a board's first bus.
const FIRST_SPI_BUS: usize = 100;

/// Where this run puts the driver if a test does not say: `gpio`, `spi` or `spi-own-ce`.
fn default_bus() -> String {
    std::env::var("CCB_TEST_BUS").unwrap_or_default()
}

pub fn runs_on_spi() -> bool {
    default_bus().starts_with("spi")
}

/// The device of bus `n`.
pub fn device_name(n: usize, is_on_spi: bool) -> String {
    match is_on_spi {
        true => format!("spi{}.0", FIRST_SPI_BUS + n),
        false => format!("ccb-{n}"),
    }
}

/// A chip: a node for the model, and one for the driver.
#[derive(Clone, Default)]
pub struct Chip {
    compatible: String,
    pub(crate) address: u8,
    wiring: String,
    glass: String,
    display: String,
    reset: bool,
    detect: bool,
}

/// A chip by its name, at its own address.
pub fn chip(name: &str) -> Chip {
    let address = match name {
        "lc75822" => 0xa2,
        "lc75823" | "lc75824" | "lc75826" => 0x41,
        "lc75847" => 0x85,
        "lc75874" => 0x45,
        "lc75878" => 0x4b,
        _ => 0x42,
    };
    Chip {
        compatible: format!("\"onnn,{name}\""),
        address,
        ..Chip::default()
    }
}

impl Chip {
    pub fn at(self, address: u8) -> Self {
        Self { address, ..self }
    }

    /// Replaces the compatible with a list of quoted strings.
    pub fn compatible(self, list: &str) -> Self {
        let compatible = list.into();
        Self { compatible, ..self }
    }

    /// Adds properties for both the model and the driver.
    pub fn wired(mut self, properties: &str) -> Self {
        self.wiring += properties;
        self
    }

    /// Adds properties for the model alone: a wiring that the driver is not told.
    pub fn glass(mut self, properties: &str) -> Self {
        self.glass += properties;
        self
    }

    /// Adds properties, and after them nodes, for the driver alone.
    pub fn with(mut self, source: &str) -> Self {
        self.display += source;
        self
    }

    pub fn label(self, label: &str) -> Self {
        self.with(&format!("label = \"{label}\";"))
    }

    /// Wires RES or INH.
    pub fn reset(mut self) -> Self {
        self.reset = true;
        self
    }

    /// Wires the line that is high while every chip of the bus has power.
    pub fn detect(mut self) -> Self {
        self.detect = true;
        self
    }

    pub fn bus(self) -> Bus {
        Bus {
            chips: vec![self],
            spi: runs_on_spi().then(String::new),
            has_own_ce: default_bus() == "spi-own-ce",
            ..Bus::default()
        }
    }
}

/// Bus `n` of a board is the node `ccb-n` on the lines of `sim-n`, whose label is `simn`. Its
/// displays have the labels `displayn_0` and up. Its model has every flaw of a real bench.
#[derive(Clone, Default)]
pub struct Bus {
    pub(crate) chips: Vec<Chip>,
    pub(crate) undriven: bool,
    properties: String,
    sim: String,
    banks: Vec<String>,
    suppliers: String,
    beside: String,
    inverted: bool,
    flawless: bool,
    omitted: &'static str,
    /// The properties and other devices of its SPI controller.
    spi: Option<String>,
    has_own_ce: bool,
}

impl Bus {
    pub fn and(mut self, chip: Chip) -> Self {
        self.chips.push(chip);
        self
    }

    /// Adds properties to the driver's node.
    pub fn with(mut self, properties: &str) -> Self {
        self.properties += properties;
        self
    }

    /// Adds properties to the simulator's node.
    pub fn sim(mut self, properties: &str) -> Self {
        self.sim += properties;
        self
    }

    /// Adds a further controller of the same lines, whose writes are late by themselves.
    pub fn bank(mut self, label: &str, source: &str) -> Self {
        let n = self.banks.len();
        self.banks.push(format!(
            "bank{n} {{ gpio-controller; #gpio-cells = <2>; label = \"{label}\"; {source} }};"
        ));
        self
    }

    /// Adds devices that the driver needs. They are removed after it.
    pub fn fed_by(mut self, nodes: &str) -> Self {
        self.suppliers += nodes;
        self
    }

    /// Adds other devices, which are removed before the driver.
    pub fn beside(mut self, nodes: &str) -> Self {
        self.beside += nodes;
        self
    }

    /// Has writes land at once, and takes the model's other flaws away.
    pub fn flawless(mut self) -> Self {
        self.flawless = true;
        self
    }

    /// Puts an inverter in every line.
    pub fn inverted(mut self) -> Self {
        self.inverted = true;
        self.sim("sim,inverted;")
    }

    /// Leaves out the line `ce`, `cl`, `di` or `do`, or on SPI a property.
    pub fn without(self, omitted: &'static str) -> Self {
        Self { omitted, ..self }
    }

    /// Puts the bus on a simulated SPI controller, which has these properties and then devices.
    pub fn on_spi(mut self, controller: &str) -> Self {
        self.spi = Some(controller.into());
        self
    }

    /// On SPI, makes CE a line of the driver's own.
    pub fn own_ce(mut self) -> Self {
        self.has_own_ce = true;
        self
    }

    /// The device that is bound last.
    pub(crate) fn device(&self, n: usize) -> String {
        match self.undriven {
            true => format!("sim-{n}"),
            false => device_name(n, self.spi.is_some()),
        }
    }

    fn spi_source(&self, n: usize, controller: &str, displays: &str) -> String {
        let unless_omitted = |property: String| {
            let is_omitted = !self.omitted.is_empty() && property.starts_with(self.omitted);
            if is_omitted || self.undriven {
                String::new()
            } else {
                property
            }
        };
        let mut chip_select = unless_omitted(format!("cs-gpios = <&sim{n} 0 0>;"));
        let mut ce = unless_omitted("spi-cs-high;".into());
        if self.has_own_ce {
            chip_select = "sim,needs-chip-select;".into();
            ce = format!("ce-gpios = <&sim{n} 0 0>;");
        }
        let data_out = match self.omitted {
            "do" => "spi-rx-bus-width = <0>;".into(),
            _ => unless_omitted(format!("do-gpios = <&sim{n} 3 0>;")),
        };
        let properties = self
            .properties
            .replace("clock-frequency", "spi-max-frequency");
        let driver = unless_omitted(format!(
            "ccb@0 {{ compatible = \"onnn,ccb-spi\"; reg = <0>; {CELLS} {ce} {data_out} {properties} {displays} }};"
        ));
        let number = FIRST_SPI_BUS + n;
        format!("spi {{ sim,spi-bus = <{number}>; {CELLS} {chip_select} {controller} {driver} }};")
    }

    /// Leaves out the driver's node.
    pub fn undriven(mut self) -> Self {
        self.undriven = true;
        self
    }

    pub(crate) fn source(&self, n: usize) -> String {
        let flag = u8::from(self.inverted);
        let (mut lines, mut models, mut displays) = <(String, String, String)>::default();
        for (line, name) in ["ce", "cl", "di", "do"].into_iter().enumerate() {
            if name != self.omitted {
                writeln!(lines, "{name}-gpios = <&sim{n} {line} {flag}>;").unwrap();
            }
        }
        for (i, chip) in self.chips.iter().enumerate() {
            let (compatible, address) = (&chip.compatible, chip.address);
            let both = format!(
                "compatible = {compatible}; reg = <{address}>; {}",
                chip.wiring
            );
            let reset = match chip.reset {
                true => format!("reset-gpios = <&sim{n} {} {}>;", 4 + i, 1 - flag),
                false => String::new(),
            };
            let detect = match chip.detect {
                true => format!("detect-gpios = <&sim{n} {} {flag}>;", 4 + self.chips.len()),
                false => String::new(),
            };
            let (glass, own) = (&chip.glass, &chip.display);
            writeln!(models, "chip{i} {{ {both} {glass} label = \"{n}-{i}\"; }};").unwrap();
            writeln!(
                displays,
                "display{n}_{i}: display{i} {{ {both} {reset} {detect} {own} }};"
            )
            .unwrap();
        }
        let (sim, properties, beside) = (&self.sim, &self.properties, &self.beside);
        let (banks, suppliers) = (self.banks.concat(), &self.suppliers);
        let flaws = if self.flawless { "" } else { "sim,harsh;" };
        let has_detect = self.chips.iter().any(|chip| chip.detect);
        let detect = if has_detect { "sim,detect;" } else { "" };
        let spi = self.spi.as_ref();
        let spi = spi.map_or_else(String::new, |it| self.spi_source(n, it, &displays));
        let driver = match self.undriven || self.spi.is_some() {
            true => String::new(),
            false => format!(
                "ccb-{n} {{ compatible = \"onnn,ccb-gpio\"; {CELLS} {lines} {properties} {displays} }};"
            ),
        };
        format!(
            "sim{n}: sim-{n} {{ compatible = \"ccb-panel,sim\"; gpio-controller; #gpio-cells = <2>;
            {CELLS} {flaws} {detect} {sim} {models} {banks} {spi} }}; {suppliers} {driver} {beside}"
        )
    }
}
