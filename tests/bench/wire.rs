// SPDX-License-Identifier: MIT

//! The cost of bits on the machine's own GPIO block.

use crate::{figure, mean_ns, target};
use gpiocdev::{line::Value, Request};
use rig::{chip, load, sh, wait_for, Board, Dir, Rig};
use std::{fs::File, io::Write, os::unix::fs::FileExt};

pub const ROUNDS: usize = 50;
/// An LC75808W's display data: four transfers of an address and 16 bytes.
const FRAME_BYTES: usize = 4 * 17;
const FRAME_BITS: f64 = 8.0 * FRAME_BYTES as f64;

fn on_gpio(node: &str) -> Board {
    Board::from_source(&format!(
        "/dts-v1/; /plugin/; &{{/}} {{ bus {{ #address-cells = <1>; #size-cells = <0>; {node} }}; }};"
    ))
}

/// The 480-segment Kenwood panel on lines 0 to 2, as `ccb0`.
pub fn kenwood(clock_hz: u32) -> (Board, Dir) {
    load("ccb_panel");
    let board = on_gpio(&format!(
        r#"compatible = "onnn,ccb-gpio"; clock-frequency = <{clock_hz}>;
        ce-gpios = <&gpio 0 0>; cl-gpios = <&gpio 1 0>; di-gpios = <&gpio 2 0>;
        display@42 {{ compatible = "onnn,lc75808"; reg = <0x42>; label = "kenwood-kdc-mp6090r"; }};"#
    ));
    board.wait_until_bound("bus");
    (board, Dir::new("/sys/class/auxdisplay/ccb0"))
}

/// Random pictures, so that DI changes for half of the bits.
pub fn pictures() -> Vec<[u8; 60]> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..ROUNDS)
        .map(|_| [(); 60].map(|()| random.u8(..)))
        .collect()
}

/// A picture's transfers, ready to shift out.
fn frames() -> Vec<Vec<u8>> {
    let frame = |picture: &[u8; 60]| {
        let transfers = picture.chunks(15).zip([0x00, 0x80, 0x40, 0xc0]);
        transfers
            .flat_map(|(data, end)| [&[0x42], data, &[end]].concat())
            .collect()
    };
    pictures().iter().map(frame).collect()
}

/// A full frame of the Kenwood. It includes the system call, parsing the hex and encoding the frame.
pub fn frame_ns(sysfs: &Dir) -> f64 {
    sysfs.set("refresh_ms", 0);
    let hex = |picture: &[u8; 60]| picture.map(|byte| format!("{byte:02x}")).concat();
    let texts: Vec<_> = pictures().iter().map(hex).collect();
    let file = File::create(sysfs.0.join("framebuffer")).unwrap();
    mean_ns(ROUNDS, |round| {
        file.write_all_at(texts[round].as_bytes(), 0).unwrap()
    })
}

/// CCB on spi-gpio takes two devices: one with no chip select for the address, and one whose
/// chip select is CE for the data. Returns the time of that, and of the same bytes in one write,
/// which no chip would take.
pub fn spi_gpio() -> [f64; 2] {
    const DEVICE: &str =
        r#"compatible = "rohm,dh2228fv"; spi-max-frequency = <3125000>; spi-lsb-first;"#;
    sh("modprobe -a spi-gpio spidev");
    let others = Dir::new("/dev").names("spidev");
    let _board = on_gpio(&format!(
        r#"compatible = "spi-gpio"; num-chipselects = <2>; cs-gpios = <0>, <&gpio 0 0>;
        sck-gpios = <&gpio 1 0>; mosi-gpios = <&gpio 2 0>; miso-gpios = <&gpio 4 0>;
        address@0 {{ {DEVICE} reg = <0>; }}; data@1 {{ {DEVICE} reg = <1>; spi-cs-high; }};"#
    ));
    let names = || {
        let mut names = Dir::new("/dev").names("spidev");
        names.retain(|name| !others.contains(name));
        names
    };
    wait_for("spidev", || names().len() == 2);
    let [mut address, mut data] =
        [0, 1].map(|i| File::create(format!("/dev/{}", names()[i])).unwrap());
    let frames = frames();
    let framed = mean_ns(ROUNDS, |round| {
        for transfer in frames[round].chunks(17) {
            address.write_all(&transfer[..1]).unwrap();
            data.write_all(&transfer[1..]).unwrap();
        }
    });
    [
        framed,
        mean_ns(ROUNDS, |round| data.write_all(&frames[round]).unwrap()),
    ]
}

/// Two calls a bit, the least there can be: DI changes together with CL's fall. It needs no delay.
fn character_device() -> f64 {
    const CE: u32 = 0;
    const CL: u32 = 1;
    const DI: u32 = 2;
    let mut builder = Request::builder();
    builder.on_chip("/dev/gpiochip0").with_lines(&[CE, CL, DI]);
    let lines = builder.as_output(Value::Inactive).request().unwrap();
    let falls = [false, true].map(|bit| {
        [(CL, Value::Inactive), (DI, bit.into())]
            .into_iter()
            .collect()
    });
    let send = |bytes: &[u8]| {
        for bit in bytes
            .iter()
            .flat_map(|byte| (0..8).map(move |i| (byte >> i) & 1))
        {
            lines.set_values(&falls[usize::from(bit)]).unwrap();
            lines.set_value(CL, Value::Active).unwrap();
        }
    };
    let frames = frames();
    mean_ns(ROUNDS, |round| {
        for transfer in frames[round].chunks(17) {
            send(&transfer[..1]);
            lines.set_value(CE, Value::Active).unwrap();
            send(&transfer[1..]);
            lines.set_value(CE, Value::Inactive).unwrap();
        }
    })
}

/// A frame's gpiolib calls, read-backs included, made from within the kernel with no waits.
fn gpiolib_calls() -> f64 {
    let bytes: Vec<_> = frames().concat().iter().map(u8::to_string).collect();
    let board = on_gpio(&format!(
        r#"compatible = "ccb-panel,sim-floor"; sim,bytes = <{}>;
        ce-gpios = <&gpio 0 0>; cl-gpios = <&gpio 1 0>; di-gpios = <&gpio 2 0>;"#,
        bytes.join(" ")
    ));
    board.wait_until_bound("bus");
    let line = &board.log.with("the calls took ")[0];
    line.split(' ').nth_back(1).unwrap().parse::<f64>().unwrap() / ROUNDS as f64
}

pub fn frame() {
    /// The datasheet's shortest pulse, twice for a bit and twice for a transfer's CE.
    const WAITS_NS: f64 = 2.0 * 160.0 * (FRAME_BITS + 4.0);
    let module = || {
        let (_board, sysfs) = kenwood(3_125_000);
        frame_ns(&sysfs)
    };
    let [spi, stream] = spi_gpio().map(|ns| ns / FRAME_BITS);
    let [ours, device] = [module(), character_device()].map(|ns| ns / FRAME_BITS);
    figure("A bit of a full frame: ccb_panel", ours, "ns");
    figure("  spi-gpio through spidev", spi, "ns");
    figure("  spi-gpio in one write, with no CE pulses", stream, "ns");
    figure("  a program on the GPIO character device", device, "ns");
    figure("  ccb_panel / spi-gpio", ours / spi, "x");
    figure("  ccb_panel / character device", ours / device, "x");
    let floor = (gpiolib_calls() + WAITS_NS) / FRAME_BITS;
    figure(
        "  its floor: the gpiolib calls and the datasheet's waits",
        floor,
        "ns",
    );
    target("  ccb_panel / its floor", ours / floor, "x", 1.15);
}

pub fn partial() {
    let rig = Rig::new(chip("lc75808"));
    let transfers = || rig.sends("segments_on", 200).len() as f64;
    target(
        "Transfers for one changed segment, of 5",
        transfers(),
        "",
        1.0,
    );
    target("Transfers for no change", transfers(), "", 0.0);
}
