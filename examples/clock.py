#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Shows the time beneath other screens. Usage: clock.py [--session]"""

import asyncio
import time

from panel import Screen, run


async def main(screen: Screen) -> None:
    while True:
        now = time.localtime()
        screen.show(time.strftime("%H:%M", now))
        await asyncio.sleep(60 - now.tm_sec)


if __name__ == "__main__":
    run(main, priority=-10)
