# SPDX-License-Identifier: MIT
"""amlogic_pins.py KERNEL SOC: prints the table crates/lines/amlogic/SOC.txt, from a kernel's source."""

import re
import sys
from pathlib import Path

HEADING = """\
# SPDX-License-Identifier: MIT
# Each controller's lines from 0: the pin's name, then the pin groups that take it.
# The facts are those of Linux's {soc} pin driver; tests/system/lib/amlogic_pins.py lists them.\
"""


def main(kernel: Path, soc: str) -> None:
    driver = (kernel / f"drivers/pinctrl/meson/pinctrl-{soc}.c").read_text()
    header = (kernel / f"include/dt-bindings/gpio/{soc}-gpio.h").read_text()
    lines = {pin: int(line) for pin, line in re.findall(r"#define\s+(\w+)\s+(\d+)", header)}
    arrays = dict(re.findall(r"(\w+)\[\]\s*=\s*{(.*?)};", driver, re.S))

    print(HEADING.format(soc=soc))
    for compatible, name in re.findall(r'"(amlogic,.*)",\s*\.data = &(\w+)_pinctrl_data', driver):
        pins = sorted(
            re.findall(r"MESON_PIN\((\w+)", arrays[f"{name}_pins"]), key=lines.__getitem__
        )
        assert [lines[pin] for pin in pins] == list(range(len(pins))), f"{name} skips a line"
        groups = sorted(set(re.findall(r"\bGROUP\((\w+)", arrays[f"{name}_groups"])))
        print(f"[{compatible}]")
        for pin in pins:
            print(pin, *(it for it in groups if pin in re.findall(r"\w+", arrays[f"{it}_pins"])))


main(Path(sys.argv[1]), sys.argv[2])
