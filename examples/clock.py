#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Shows the time beneath other screens. Usage: clock.py [--session]"""

import asyncio
import time

from panel import open_screen


async def main() -> None:
    screen = await open_screen(priority=-10)
    while True:
        now = time.localtime()
        await screen.show(time.strftime("%H:%M", now))
        await asyncio.sleep(60 - now.tm_sec)


if __name__ == "__main__":
    asyncio.run(main())
