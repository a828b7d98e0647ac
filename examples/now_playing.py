#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Shows what an MPRIS player plays, and controls it with the panel's keys.

Usage: now_playing.py [--session]
"""

import asyncio
from contextlib import suppress

from dbus_fast import DBusError, Message, MessageType
from dbus_fast.aio import MessageBus

from panel import BUS, DAEMON, Remote, Screen, listen, run

MPRIS = "org.mpris.MediaPlayer2"
MPRIS_PATH = "/org/mpris/MediaPlayer2"
# The key names of the built-in profiles.
COMMANDS = {
    "play": "PlayPause",
    "power": "PlayPause",
    "seek-left": "Previous",
    "tune-down": "Previous",
    "seek-right": "Next",
    "tune-up": "Next",
}


async def first_player(session: MessageBus) -> Remote | None:
    names = await Remote(session, BUS, "/").call(f"{BUS}.ListNames")
    players = [name for name in names if name.startswith(f"{MPRIS}.")]
    return Remote(session, min(players), MPRIS_PATH) if players else None


async def track(player: Remote) -> str | None:
    metadata = await player.call(f"{BUS}.Properties.Get", "ss", f"{MPRIS}.Player", "Metadata")
    tags = {name: tag.value for name, tag in metadata.value.items()}
    parts = [", ".join(tags.get("xesam:artist", [])), tags.get("xesam:title", "")]
    # The daemon takes 1024 bytes, and a character has at most four.
    return " - ".join(filter(None, parts))[:256] or None


async def main(screen: Screen) -> None:
    session = await MessageBus().connect()
    # A command for the player, or None to look at it again.
    jobs: asyncio.Queue[str | None] = asyncio.Queue()

    def on_player(message: Message) -> None:
        if message.message_type == MessageType.SIGNAL:
            jobs.put_nowait(None)

    def on_key(message: Message) -> None:
        if message.member == "Pressed" and screen.panel and message.path == screen.panel.path:
            jobs.put_nowait(COMMANDS.get(message.body[1]))

    session.add_message_handler(on_player)
    screen.bus.add_message_handler(on_key)
    await listen(screen.bus, f"sender='{DAEMON}',member='Pressed'")
    await listen(session, f"path='{MPRIS_PATH}',member='PropertiesChanged'")
    await listen(session, f"member='NameOwnerChanged',arg0namespace='{MPRIS}'")

    command = None
    while True:
        text = None
        # A player may refuse a command, or quit in the middle of one.
        if player := await first_player(session):
            with suppress(DBusError):
                if command:
                    await player.call(f"{MPRIS}.Player.{command}")
            with suppress(DBusError):
                text = await track(player)
        screen.show(text)
        command = await jobs.get()


if __name__ == "__main__":
    run(main, priority=0)
