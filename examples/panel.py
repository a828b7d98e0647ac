# SPDX-License-Identifier: MIT
"""What the Python examples share: D-Bus calls, and a screen on the first panel."""

import sys
from dataclasses import dataclass
from typing import Any

from dbus_fast import BusType, DBusError, Message, MessageType, Variant
from dbus_fast.aio import MessageBus

DAEMON = "org.ccbpanel.Daemon1"


@dataclass
class Remote:
    """An object on a bus."""

    bus: MessageBus
    name: str
    path: str

    async def call(self, method: str, signature: str = "", *body: object) -> Any:
        """Calls INTERFACE.MEMBER, and returns its result if it has one."""
        interface, _, member = method.rpartition(".")
        call = Message(self.name, self.path, interface, member, signature=signature, body=[*body])
        reply = await self.bus.call(call)
        assert reply is not None
        if reply.message_type == MessageType.ERROR:
            raise DBusError(str(reply.error_name), " ".join(map(str, reply.body)))
        return reply.body[0] if reply.body else None


@dataclass
class Screen:
    """A layer of a panel's glass, which goes when this program does."""

    panel: Remote
    number: int

    async def show(self, text: str | None) -> None:
        """Puts text in the main field. With None, what is beneath shows again."""
        options = {"clear": Variant("b", True)}
        texts = {} if text is None else {"": text}
        update: tuple[object, ...] = (self.number, texts, {}, {}, options)
        await self.panel.call("org.ccbpanel.Text1.Update", "ua{ss}a{sb}a{sy}a{sv}", *update)


async def open_screen(priority: int) -> Screen:
    """Opens a screen on the system bus, or with --session on the session bus."""
    bus_type = BusType.SESSION if "--session" in sys.argv else BusType.SYSTEM
    bus = await MessageBus(bus_type=bus_type).connect()
    root = Remote(bus, DAEMON, "/org/ccbpanel")
    paths = await root.call("org.freedesktop.DBus.ObjectManager.GetManagedObjects")
    if not paths:
        sys.exit("There is no panel.")
    panel = Remote(bus, DAEMON, min(paths))
    return Screen(panel, await panel.call("org.ccbpanel.Text1.OpenScreen", "iu", priority, 0))
