#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Shows what an MPRIS player plays, and controls it with the panel's keys.

Usage: now_playing.py [--session]
"""

import asyncio
from contextlib import suppress
from typing import Any

from dbus_fast import DBusError, InvalidAddressError, Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from panel import BUS, DAEMON, Failure, Remote, Screen, listen, run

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


async def tracks(session: MessageBus) -> dict[str, str]:
    """What each player plays, by its name. That is empty if it is paused or stopped."""
    found = {}
    for name in sorted(await Remote(session, BUS, "/").call(f"{BUS}.ListNames")):
        if name.startswith(f"{MPRIS}."):
            # It may quit in the middle.
            with suppress(DBusError):
                found[name] = await track(Remote(session, name, MPRIS_PATH))
    return found


async def track(player: Remote) -> str:
    state = plain(await player.call(f"{BUS}.Properties.GetAll", "s", f"{MPRIS}.Player"))
    if state.get("PlaybackStatus") in ("Paused", "Stopped"):
        return ""
    tags = plain(state.get("Metadata", {}))
    parts = [", ".join(tags.get("xesam:artist", [])), tags.get("xesam:title", "")]
    # The daemon takes 1024 bytes, and a character has at most four.
    return " - ".join(filter(None, parts))[:256]


def plain(variants: dict[str, Variant]) -> dict[str, Any]:
    return {name: variant.value for name, variant in variants.items()}


async def main(screen: Screen) -> None:
    try:
        session = await MessageBus().connect()
    # With no address, dbus-fast looks under HOME, which a service may lack.
    except (InvalidAddressError, KeyError, OSError):
        raise Failure("There is no session bus to find players on.") from None
    session_ends = session.wait_for_disconnect()  # type: ignore[no-untyped-call]
    await asyncio.gather(follow(session, screen), session_ends)


async def follow(session: MessageBus, screen: Screen) -> None:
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

    player = ""
    while True:
        found = await tracks(session)
        # The keys stay with a player that pauses, until another plays.
        player = max(found, key=lambda name: (bool(found[name]), name == player), default="")
        screen.show(found.get(player) or None)
        if (command := await jobs.get()) and player:
            with suppress(DBusError):
                await Remote(session, player, MPRIS_PATH).call(f"{MPRIS}.Player.{command}")


if __name__ == "__main__":
    # That of the music in ccb-apps: above its clock, and beneath its night.
    run(main, priority=30)
