# SPDX-License-Identifier: MIT
"""boards.py CCBCTL TREES KERNEL OUTPUT: fits an overlay to each of TREES, and checks the result.

The merged trees of the boards that are named here are left in OUTPUT.
"""

import re
import subprocess
import sys
from pathlib import Path

import devicetree

CCBCTL, TREES, KERNEL, OUTPUT = map(Path, sys.argv[1:])

# Each board's lines, as a user would spell them, with the node's unit address and the cells that its source and
# binding give for them.
PI = {"8": "8", "GPIO11": "11", "gpio:10": "10", "gpio9": "9"}
ALLWINNER = {"PC8": "2 8", "pc9": "2 9", "pio:74": "2 10", "75": "2 11"}
NAMED = {
    "sun7i-a20-bananapi": {
        "PI10": "1c20800 8 10",
        "PI11": "1c20800 8 11",
        "SPI-MOSI": "1c20800 8 12",
    },
    "sun8i-h3-orangepi-pc": {"PC3": "1c20800 2 3", "PA6": "1c20800 0 6", "PL2": "1f02c00 0 2"},
    "sun50i-h5-nanopi-neo2": {
        "67": "1c20800 2 3",
        "pio:66": "1c20800 2 2",
        "r_pio:11": "1f02c00 0 11",
    },
    "sun50i-a64-pine64-plus": {"PC8": "1c20800 2 8", "PH7": "1c20800 7 7", "PL10": "1f02c00 0 10"},
    "sun50i-h6-orangepi-3": {"PH3": "300b000 7 3", "PL8": "7022000 0 8", "PM1": "7022000 1 1"},
    "sun50i-h618-orangepi-zero3": {
        "PH9": "300b000 7 9",
        "PC10": "300b000 2 10",
        "PL1": "7022000 0 1",
    },
    "rk3288-tinker": {
        "GPIO8_A7": "ff7f0000 7",
        "GPIO5_C1": "ff7c0000 17",
        "GPIO0_C1": "ff750000 17",
    },
    "rk3328-rock64": {
        "GPIO3_B0": "ff240000 8",
        "gpio2:25": "ff230000 25",
        "GPIO0_A0": "ff210000 0",
    },
    "rk3399-rockpro64": {
        "GPIO1_B2": "ff730000 10",
        "GPIO4_D6": "ff790000 30",
        "GPIO2_B4": "ff780000 12",
    },
    "rk3566-quartz64-a": {
        "GPIO0_A5": "fdd60000 5",
        "GPIO2_C0": "fe750000 16",
        "GPIO4_C2": "fe770000 18",
    },
    "rk3588-rock-5b": {
        "GPIO1_B4": "fec20000 12",
        "GPIO3_C1": "fec40000 17",
        "GPIO4_C6": "fec50000 22",
    },
    "px30-evb": {"GPIO0_A1": "ff040000 1", "GPIO1_D7": "ff250000 31", "GPIO3_A0": "ff270000 0"},
    "meson8b-odroidc1": {"GPIOX_20": "80 16", "GPIOY_8": "80 23", "GPIOAO_4": "0 4"},
    "meson-gxbb-odroidc2": {"GPIOX_1": "4b0 93", "J2 Header Pin7": "4b0 113", "GPIOAO_8": "14 8"},
    "meson-gxl-s905x-libretech-cc": {
        "GPIOX_10": "4b0 89",
        "gpio:90": "4b0 90",
        "gpio_ao:5": "14 5",
    },
    "meson-g12b-odroid-n2": {"GPIOX_10": "40 75", "GPIOA_13": "40 62", "GPIOE_1": "14 13"},
    "meson-sm1-khadas-vim3l": {"GPIOH_4": "40 20", "gpioz_15": "40 15", "GPIOAO_3": "14 3"},
    "meson-axg-s400": {"GPIOY_15": "480 85", "BOOT_0": "480 11", "GPIOAO_13": "14 13"},
    "amlogic-s7-s805x3-bp201": {"GPIOX_5": "100 5", "GPIOZ_12": "c0 12", "gpiob:1": "240 1"},
}

# A line that each board uses, and the node that its source gives it to.
CLAIMED = [
    ("bcm2835-rpi-zero", "GPIO14", "serial@7e201000"),
    ("bcm2711-rpi-4-b", "42", "led-act"),
    ("bcm2711-rpi-4-b", "GPIO2", "i2c@7e804000"),
    ("sun8i-h3-orangepi-pc", "PA4", "serial@1c28000"),
    ("sun8i-h3-orangepi-pc", "PL10", "pwr_led"),
    ("rk3399-rockpro64", "GPIO4_C4", "serial@ff1a0000"),
    ("rk3399-rockpro64", "GPIO3_B2", "pmic@1b"),
    ("meson-g12b-odroid-n2", "GPIOAO_0", "serial@3000"),
    ("meson-g12b-odroid-n2", "GPIOH_4", "hub"),
    ("meson-gxl-s905x-libretech-cc", "BOOT_3", "mmc@74000"),
]

# Header pins that are free on those boards.
FREE = [
    ("bcm2835-rpi-zero-w", ["8", "11", "10", "9"]),
    ("bcm2711-rpi-4-b", ["22", "23", "24"]),
    ("bcm2712-rpi-5-b", ["8", "11", "10", "9"]),
    ("sun8i-h3-orangepi-pc", ["PC3", "PC2", "PC0", "PC1"]),
    ("rk3399-rockpro64", ["GPIO1_C6", "GPIO1_C7", "GPIO4_D3"]),
    ("meson-g12b-odroid-n2", ["GPIOX_10", "GPIOX_11", "GPIOX_8", "GPIOX_9"]),
]


def run(*command, stdin=None):
    done = subprocess.run(command, input=stdin, capture_output=True)
    assert done.returncode == 0, f"{command}: {done.stderr.decode()}"
    return done


def fit(board, lines):
    flags = [it for pair in zip(["--ce", "--cl", "--di", "--do"], lines) for it in pair]
    return run(CCBCTL, "overlay", "toyota-86120-08010", "--base", TREES / f"{board}.dtb", *flags)


def by_path(node, path=""):
    yield path, node.values
    for child in node.children:
        yield from by_path(child, f"{path}/{child.name}")


def nodes(file):
    """Each node's properties, by its path."""
    return dict(by_path(devicetree.load(Path(file))))


def merge(board, lines):
    """The merged tree, and each line's controller and cells in it."""
    overlay = run("dtc", "-q", "-@", "-O", "dtb", stdin=fit(board, lines).stdout).stdout
    Path("/tmp/panel.dtbo").write_bytes(overlay)
    run("fdtoverlay", "-i", TREES / f"{board}.dtb", "-o", "/tmp/merged.dtb", "/tmp/panel.dtbo")
    blob = Path("/tmp/merged.dtb").read_bytes()
    before, after = nodes(TREES / f"{board}.dtb"), nodes("/tmp/merged.dtb")
    fragments = nodes("/tmp/panel.dtbo")

    for path, values in before.items():
        assert values.items() <= after[path].items(), f"{board}: {path} has changed"
    # This fdtoverlay keeps a node's phandle, but older ones replace it.
    for path, values in fragments.items():
        if "phandle" in values:
            fragment, _, rest = path.partition("/__overlay__")
            target = fragments[fragment]["target-path"][:-1].decode().rstrip("/") + rest
            assert "phandle" not in before[target], f"{board}: {target} gets a second phandle"

    found = []
    for signal, _ in zip(["ce", "cl", "di", "do"], lines):
        value = after["/ccb"][f"{signal}-gpios"]
        (path,) = (path for path, values in after.items() if values.get("phandle") == value[:4])
        *cells, flags = (int.from_bytes(value[i : i + 4]) for i in range(4, len(value), 4))
        assert len(cells) + 1 == int.from_bytes(after[path]["#gpio-cells"]) and flags == 0, board
        found.append(" ".join(map(str, [path.rpartition("@")[2], *cells])))
    return blob, found


def check(board, lines):
    blob, found = merge(board, lines)
    assert found == list(lines.values()), f"{board}: {list(lines)} gave {found}"
    return blob


def boards(pattern):
    return sorted(path.stem for path in TREES.glob(f"{pattern}.dtb"))


def check_every_pi():
    pis = boards("bcm*")
    assert {pi[:7] for pi in pis} >= {"bcm2835", "bcm2836", "bcm2837", "bcm2711", "bcm2712"}
    for pi in pis:
        header = "400d0000" if pi.startswith("bcm2712") else "7e200000"
        blob = check(pi, {name: f"{header} {line}" for name, line in PI.items()})
        (OUTPUT / f"{pi}.dtb").write_bytes(blob)
    print(f"ok: the trees of {len(pis)} Raspberry Pis")


def check_named_boards():
    for board, lines in NAMED.items():
        (OUTPUT / f"{board}.dtb").write_bytes(check(board, lines))
    print(f"ok: lines on several controllers of {len(NAMED)} boards")


def check_all_others():
    sources = "".join(
        path.read_text() for path in KERNEL.glob("arch/arm*/boot/dts/rockchip/*.dtsi")
    )
    rockchip_banks = set(re.findall(r"gpio(\d): gpio@(\w+)", sources))
    allwinner, rockchip, amlogic = boards("sun*"), boards("[rp][kx]3*"), boards("meson-[gs][x1m]*")
    for board in allwinner:
        cells = [it.split(" ", 1)[1] for it in merge(board, ALLWINNER)[1]]
        assert cells == list(ALLWINNER.values()), f"{board}: {cells}"
    for board in rockchip:
        for bank, line in enumerate(merge(board, [f"GPIO{bank}_A1" for bank in range(4)])[1]):
            assert (str(bank), line.removesuffix(" 1")) in rockchip_banks, f"{board}: {bank} {line}"
    for board in amlogic:
        assert merge(board, ["GPIOZ_1", "2", "GPIOAO_3"])[1][2] == "14 3", board
    assert min(map(len, [allwinner, rockchip, amlogic])) >= 5
    print(
        f"ok: {len(allwinner)} Allwinner, {len(rockchip)} Rockchip and {len(amlogic)} Amlogic trees"
    )


def check_warnings():
    free = dict(FREE)
    for board, line, user in CLAIMED:
        said = fit(board, [line, *free.get(board, ["22", "23"])[:2]]).stderr.decode()
        assert re.search(f"CE is on .*{user}.* claims", said), f"{board}: {line}: {said}"
    for board, lines in FREE:
        said = fit(board, lines).stderr.decode()
        assert "claims" not in said, f"{board}: {said}"
    print("ok: lines in use are warned of, and free ones are not")


check_every_pi()
check_named_boards()
check_warnings()
check_all_others()
