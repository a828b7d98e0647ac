# SPDX-License-Identifier: MIT
"""What the Python examples share: D-Bus calls, and a screen on the first panel."""

import asyncio
import sys
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from dbus_fast import BusType, DBusError, InvalidAddressError, Message, MessageType, Variant
from dbus_fast.aio import MessageBus

BUS = "org.freedesktop.DBus"
DAEMON = "org.ccbpanel.Daemon1"
TEXT = "org.ccbpanel.Text1"
# The errors which mean that the daemon, the panel or our screen is not there.
GONE = {
    f"{BUS}.Error.ServiceUnknown",
    f"{BUS}.Error.NameHasNoOwner",
    f"{BUS}.Error.NoReply",
    f"{BUS}.Error.UnknownObject",
    f"{BUS}.Error.UnknownInterface",
    "org.ccbpanel.Error.DeviceFailed",
    "org.ccbpanel.Error.NoSuchScreen",
}


class Failure(Exception):
    """Ends the program with a message."""


class Utf8(str):
    """Debian 12's dbus-fast sends len() as a string's size in bytes, and the bus then hangs up."""

    def __len__(self) -> int:
        return len(self.encode())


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


async def listen(bus: MessageBus, rule: str) -> None:
    """Asks the bus for the signals that match a rule."""
    await Remote(bus, BUS, "/org/freedesktop/DBus").call(f"{BUS}.AddMatch", "s", rule)


@contextmanager
def unless_gone() -> Iterator[None]:
    """Leaves a block quietly if the daemon, the panel or the screen is not there."""
    try:
        yield
    except DBusError as error:
        if error.type not in GONE:
            raise


class Screen:
    """A layer of the first panel's glass. It waits for the daemon, and outlives its restarts."""

    def __init__(self, bus: MessageBus, priority: int) -> None:
        self.bus = bus
        self.panel: Remote | None = None
        self._priority = priority
        self._number = 0
        self._text: str | None = None
        self._stale = asyncio.Event()

    def show(self, text: str | None) -> None:
        """Puts text in the main field. With None, what is beneath shows again."""
        self._text = text
        self._stale.set()

    async def keep_drawn(self) -> None:
        """Draws each new text, and the latest again whenever a daemon or a panel arrives."""
        self.bus.add_message_handler(self._on_message)
        await listen(self.bus, f"member='NameOwnerChanged',arg0='{DAEMON}'")
        await listen(self.bus, f"member='InterfacesAdded',sender='{DAEMON}'")
        while True:
            await self._stale.wait()
            self._stale.clear()
            if not await self._draw():
                await self._open()
                await self._draw()

    def _on_message(self, message: Message) -> None:
        if message.member in ("NameOwnerChanged", "InterfacesAdded"):
            self._stale.set()

    async def _open(self) -> None:
        self.panel = None
        with unless_gone():
            root = Remote(self.bus, DAEMON, "/org/ccbpanel")
            if paths := await root.call(f"{BUS}.ObjectManager.GetManagedObjects"):
                panel = Remote(self.bus, DAEMON, min(paths))
                self._number = await panel.call(f"{TEXT}.OpenScreen", "iu", self._priority, 0)
                self.panel = panel

    async def _draw(self) -> bool:
        """Tells whether there was a screen to draw on."""
        if self.panel is None:
            return False
        texts = {} if self._text is None else {"": Utf8(self._text)}
        update: tuple[object, ...] = (self._number, texts, {}, {}, {"clear": Variant("b", True)})
        with unless_gone():
            await self.panel.call(f"{TEXT}.Update", "ua{ss}a{sb}a{sy}a{sv}", *update)
            return True
        return False


def run(main: Callable[[Screen], Awaitable[None]], priority: int) -> None:
    """Gives main a screen on the system bus, or with --session on the session bus."""

    async def serve() -> None:
        bus_type = BusType.SESSION if "--session" in sys.argv else BusType.SYSTEM
        bus = await MessageBus(bus_type=bus_type).connect()
        screen = Screen(bus, priority)
        bus_ends = bus.wait_for_disconnect()  # type: ignore[no-untyped-call]
        await asyncio.gather(screen.keep_drawn(), main(screen), bus_ends)

    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(serve())
    except Failure as failure:
        sys.exit(str(failure))
    except DBusError as error:
        sys.exit(f"The call was refused: {error}")
    except (EOFError, InvalidAddressError, OSError):
        sys.exit("The bus is not there.")
