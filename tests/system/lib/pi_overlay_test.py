# SPDX-License-Identifier: MIT
"""What the Raspberry Pi overlays make of each board's tree, and of each parameter.

It runs in a folder with the compiled overlays, the trees in boards/, and an empty merged/ for the
trees that the schema is then to check.
"""

import random
import subprocess
import unittest
from pathlib import Path

from devicetree import Node, load, save
from merge import apply

Facts = dict[str, object]

PI, PI_5 = Path("ccb-panel.dtbo"), Path("ccb-panel-pi5.dtbo")
PI_SPI = Path("ccb-panel-spi.dtbo")
BOARDS = sorted(Path("boards").glob("*.dtb"))
CONTROLLERS = {
    "bcm2835": "brcm,bcm2835-gpio",
    "bcm2836": "brcm,bcm2835-gpio",
    "bcm2837": "brcm,bcm2835-gpio",
    "bcm2711": "brcm,bcm2711-gpio",
    "bcm2712": "raspberrypi,rp1-gpio",
}
DEFAULTS: Facts = {
    "ce-gpios": 8,
    "cl-gpios": 11,
    "di-gpios": 10,
    "do-gpios": 9,
    "compatible": "onnn,lc75853",
    "reg": 0x42,
}
# A parameter, its property, and two good values.
NUMBERS = [
    ("ce", "ce-gpios", 22, 0),
    ("cl", "cl-gpios", 17, 1),
    ("di", "di-gpios", 24, 45),
    ("do", "do-gpios", 7, 5),
    ("reset", "reset-gpios", 27, 25),
    ("detect", "detect-gpios", 16, 2),
    ("clock", "clock-frequency", 100000, 1000),
    ("clock-hz", "clock-frequency", 250000, 2000000),
    ("duty", "onnn,duty", 3, 10),
    ("bias", "onnn,bias", 2, 4),
    ("ports", "onnn,ports", 0, 12),
    ("key_rows", "onnn,key-rows", 5, 1),
    ("key-rows", "onnn,key-rows", 4, 6),
    ("contrast", "onnn,contrast", 5, 10),
    ("frame_divider", "onnn,frame-divider", 384, 768),
    ("frame-divider", "onnn,frame-divider", 192, 576),
]
# The names of a chip, its compatible and its address.
CHIPS = [
    ("lc75808 lc75808w", "onnn,lc75808", 0x42),
    ("lc75822", "onnn,lc75822", 0xA2),
    ("lc75823 pt6523 sc75823 ld5203", "onnn,lc75823", 0x41),
    ("lc75824 pt6524", "onnn,lc75824", 0x41),
    ("lc75826", "onnn,lc75826", 0x41),
    ("lc75847", "onnn,lc75847", 0x85),
    ("lc75852", "onnn,lc75852", 0x42),
    ("lc75853 lc75853n", "onnn,lc75853", 0x42),
    ("lc75854", "onnn,lc75854", 0x42),
    ("lc75857", "onnn,lc75857", 0x42),
    ("lc75874", "onnn,lc75874", 0x45),
    ("lc75878 lp6578", "onnn,lc75878", 0x4B),
    ("lc75883", "onnn,lc75883", 0x42),
]
# A property that is present and empty, which the driver refuses.
EMPTY = "empty"
# The one property that is meant to be empty.
FLAG = "onnn,all-segment-pins"


def good_parameters() -> dict[str, Facts]:
    """Each with the facts that it changes."""
    good: dict[str, Facts] = {"label=a b": {"label": "a b"}, "label=7": {"label": "7"}}
    for name, fact, *values in NUMBERS:
        for value in values:
            good[f"{name}={value}"] = good[f"{name}={value:#x}"] = {fact: value}
    for names, compatible, address in CHIPS:
        for name in names.split() + names.upper().split():
            good[f"chip={name}"] = {"compatible": compatible, "reg": address}
    for name in "no_keys", "no-keys":
        for word in "", "=1", "=on", "=true", "=yes", "=y":
            good[name + word] = {"no keys": True}
        for word in "=0", "=off", "=false", "=no", "=n":
            good[name + word] = {"no keys": False}
    for name in "all_segment_pins", "all-segment-pins":
        good[name] = good[f"{name}=on"] = {FLAG: True}
        good[f"{name}=off"] = {FLAG: False}
    return good


def bad_parameters() -> dict[str, Facts]:
    bad: dict[str, Facts] = {"label": {"label": EMPTY}, "label=on": {"label": EMPTY}}
    for name, fact, *_ in NUMBERS:
        values = ["", "=on", "=GPIO25", "=500k", "=1/3", "=5 "]
        if fact != "clock-frequency":  # These give numbers that are outside the driver's range.
            values += ["=", "=off", "=yes", "=up", "=46", "=-1", "=010", "=4294967299"]
        bad |= {name + value: {fact: EMPTY} for value in values}
    for name in "lc75899", "Lc75823", "ccb-lcd", "":
        bad[f"chip={name}"] = {"compatible": name}
    bad["chip"] = {"compatible": "true"}
    bad |= {"no_keys=maybe": {}, "keyrows=5": {}}
    return bad


GOOD, BAD = good_parameters(), bad_parameters()


def expected(parameters: list[str]) -> Facts:
    """The last word on each property holds."""
    facts = dict(DEFAULTS)
    for parameter in parameters:
        facts |= (GOOD | BAD)[parameter]
    if facts.pop("no keys", False) and facts["do-gpios"] != EMPTY:
        del facts["do-gpios"]
    if not facts.get(FLAG):
        facts.pop(FLAG, None)
    return facts


def bare_board() -> Node:
    """A controller with both labels, as Raspberry Pi's own tree for the Pi 5 has."""
    tree, gpio, symbols = Node(""), Node("gpio"), Node("__symbols__")
    gpio.set_cell("phandle", 0, 1)
    symbols.values = {"gpio": b"/gpio\0", "rp1_gpio": b"/gpio\0"}
    tree.children = [gpio, symbols]
    return tree


def buses(tree: Node) -> list[Node]:
    return [node for node in tree.children if node.name.startswith("ccb@")]


def facts_of(bus: Node) -> Facts:
    (display,) = bus.children
    facts: Facts = {}
    for node in bus, display:
        for name, value in node.values.items():
            if name == "phandle" or name.startswith(("#", "pinctrl-")):
                continue
            if not value:
                facts[name] = True if name == FLAG else EMPTY
            elif name in ("compatible", "label"):
                (facts[name],) = node.texts(name)
            elif name.endswith("-gpios"):
                _, facts[name], _ = node.cells(name)
            else:
                (facts[name],) = node.cells(name)
    return facts


class Overlay(unittest.TestCase):
    def check_wiring(self, tree: Node, bus: Node, controller: Node) -> None:
        """The lines are the controller's, and the bus claims and pulls those pins and no other."""
        (display,) = bus.children
        self.assertEqual(bus.name, f"ccb@{bus.cells('ce-gpios')[1]:x}")
        self.assertEqual(display.name, f"display@{display.cell('reg'):x}")
        wanted, claimed = [], []
        for node in bus, display:
            for name in (name for name in node.values if name.endswith("-gpios")):
                phandle, pin, flags = node.cells(name)
                self.assertIs(tree.by_phandle(phandle), controller)
                self.assertEqual(flags, 1 if name == "reset-gpios" else 0)
                wanted.append((pin, 2 if name == "do-gpios" else 1))
        for phandle in bus.cells("pinctrl-0"):
            group = controller.by_phandle(phandle)
            assert group, "a pin group is outside the controller"
            self.assertEqual(group.cells("brcm,function"), [0])
            claimed += [(pin, group.cell("brcm,pull")) for pin in group.cells("brcm,pins")]
        self.assertCountEqual(claimed, wanted)

    def check_parameters(self, overlay: Path, parameters: list[str]) -> None:
        with self.subTest(overlay=overlay.name, parameters=parameters):
            tree = bare_board()
            errors = apply(tree, load(overlay), parameters)
            refused = [error.rsplit(": ", 1)[0] for error in errors]
            self.assertEqual(refused, [name for name in parameters if name in BAD])
            (bus,) = buses(tree)
            facts = facts_of(bus)
            self.assertEqual(facts, expected(parameters))
            if EMPTY not in facts.values():
                self.check_wiring(tree, bus, tree.at("gpio"))

    def test_each_parameter_alone(self) -> None:
        for overlay in PI, PI_5:
            for parameter in GOOD | BAD:
                self.check_parameters(overlay, [parameter])

    def test_no_keys_in_any_order(self) -> None:
        for parameters in "no_keys,do=7", "do=7,no_keys", "no_keys,do=7,no_keys=0":
            self.check_parameters(PI, parameters.split(","))

    def test_a_detect_line_that_is_low_gets_a_pull_up(self) -> None:
        for parameters, flag, pull in [
            (["detect_low=16"], 1, 2),
            (["no_keys", "detect=4", "detect-low=16"], 1, 2),
            (["detect_low=4", "detect=16"], 0, 1),
        ]:
            tree = bare_board()
            self.assertEqual(apply(tree, load(PI), parameters), [])
            (bus,) = buses(tree)
            self.assertEqual(bus.children[0].cells("detect-gpios")[1:], [16, flag])
            group = tree.by_phandle(bus.cells("pinctrl-0")[-1])
            assert group
            self.assertEqual([group.cell("brcm,pins"), group.cell("brcm,pull")], [16, pull])

    def test_random_orders_and_repeats(self) -> None:
        chance = random.Random(1)
        for _ in range(1000):
            parameters = chance.choices(list(GOOD), k=12)
            parameters += chance.choices(list(BAD), k=chance.choice([0, 0, 1, 4]))
            chance.shuffle(parameters)
            self.check_parameters(chance.choice([PI, PI_5]), parameters)

    def test_every_pin_is_in_each_table(self) -> None:
        for name in "ce", "cl", "di", "do", "reset", "detect", "detect_low", "detect-low":
            spellings = [f"{name}={pin:{form}}" for pin in range(46) for form in ("d", "#x")]
            self.assertEqual(apply(bare_board(), load(PI), spellings), [])

    def test_every_board(self) -> None:
        self.assertEqual({board.name[:7] for board in BOARDS}, set(CONTROLLERS))
        for board in BOARDS:
            with self.subTest(board=board.name):
                self.check_board(board, PI_5 if board.name.startswith("bcm2712") else PI)

    def check_board(self, board: Path, overlay: Path) -> None:
        """The real fdtoverlay applies the defaults, and the stand-in two more panels."""
        merged = Path("merged", board.name)
        subprocess.run(["fdtoverlay", "-i", board, "-o", merged, overlay], check=True)
        tree = load(merged)
        panels = [
            [],
            ["ce=22", "cl=17", "di=24", "do=7", "reset=27", "key_rows=5", "clock=100000"],
            ["ce=0", "cl=1", "di=45", "no_keys", "chip=pt6524", "ports=12", "label=a b"],
        ]
        for parameters in panels[1:]:
            self.assertEqual(apply(tree, load(overlay), parameters), [])
        save(tree, merged)
        compatible = CONTROLLERS[board.name[:7]].encode() + b"\0"
        (controller,) = (n for n in tree.walk() if n.values.get("compatible") == compatible)
        for bus, parameters in zip(buses(tree), panels, strict=True):
            self.assertEqual(facts_of(bus), expected(parameters))
            self.check_wiring(tree, bus, controller)


class SpiOverlay(unittest.TestCase):
    def merged(self, board, parameters):
        """The controller's node, and what was refused."""
        tree = load(board)
        errors = apply(tree, load(PI_SPI), parameters)
        return tree.at(tree.at("__symbols__").texts("spi")[0]), errors, tree

    def test_every_board_up_to_the_4(self):
        for board in (board for board in BOARDS if not board.name.startswith("bcm2712")):
            with self.subTest(board=board.name):
                merged = Path("merged", f"spi-{board.name}")
                subprocess.run(["fdtoverlay", "-i", board, "-o", merged, PI_SPI], check=True)
                controller, errors, tree = self.merged(board, ["reset=24"])
                self.assertEqual((errors, controller.texts("status")), ([], ["okay"]))
                self.assertEqual(controller.cells("cs-gpios")[1:3], [8, 0])
                groups = [tree.by_phandle(it) for it in controller.cells("pinctrl-0")]
                self.assertEqual([it.cells("brcm,pins") for it in groups], [[11, 10, 9], [8, 24]])

    def test_it_takes_gpio7_and_gpio9_only_if_they_are_needed(self):
        for parameters, chip_selects, pins in [
            ([], [8], [11, 10, 9]),
            (["no_keys", "cs1"], [8, 7], [11, 10]),
        ]:
            controller, _, tree = self.merged(Path("boards/bcm2711-rpi-4-b.dtb"), parameters)
            self.assertEqual(controller.cells("cs-gpios")[1::3], chip_selects)
            group = tree.by_phandle(controller.cell("pinctrl-0"))
            self.assertEqual(group.cells("brcm,pins"), pins)

    def test_parameters(self):
        defaults = {
            "compatible": "onnn,lc75853",
            "reg": 0x42,
            "spi-cs-high": EMPTY,
            "spi-max-frequency": 500000,
        }
        for parameters, facts, refused in [
            ("do=25,clock=100000", {"do-gpios": 25, "spi-max-frequency": 100000}, 0),
            (
                "no_keys,chip=pt6524",
                {"spi-rx-bus-width": 0, "compatible": "onnn,lc75824", "reg": 0x41},
                0,
            ),
            ("reset=24,key_rows=5,no_keys=0", {"reset-gpios": 24, "onnn,key-rows": 5}, 0),
            ("do=9,reset", {"do-gpios": EMPTY, "reset-gpios": EMPTY}, 2),
            ("no_keys,do=25", {"spi-rx-bus-width": 0}, 0),
            ("do=25,no_keys", {"spi-rx-bus-width": 0}, 0),
            ("detect=16", {"detect-gpios": 16}, 0),
            ("cl=4", {}, 1),
        ]:
            with self.subTest(parameters=parameters):
                controller, errors, _ = self.merged(
                    Path("boards/bcm2837-rpi-3-b.dtb"), parameters.split(",")
                )
                self.assertEqual(facts_of(controller.at("ccb@0")), defaults | facts)
                self.assertEqual(len(errors), refused)


if __name__ == "__main__":
    unittest.main()
