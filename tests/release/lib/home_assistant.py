# SPDX-License-Identifier: MIT
"""home_assistant.py PROGRAMS LAMP: joins Home Assistant to a simulated panel, on a session bus."""

import asyncio
import contextlib
import json
import logging.handlers
import os
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from homeassistant import bootstrap, config_entries, core, loader

PROGRAMS, LAMP = sys.argv[1:]
PROFILE = {"switch": "sony-lc75826", "none": "toyota-86120-08010"}.get(LAMP, "kenwood-kdc-mp6090r")
LIGHT, TEXT, NOTIFY = "light.hall_lamp", "text.hall_text", "notify.hall_notification"


def ccbctl(*arguments):
    return subprocess.check_output(
        [f"{PROGRAMS}/ccbctl", "--session", *arguments], text=True
    ).strip()


async def until(what, condition):
    for _ in range(300):
        if condition():
            return
        await asyncio.sleep(0.1)
    sys.exit(f"waited in vain for {what}")


def start(stack, *command):
    process = stack.enter_context(subprocess.Popen(command))
    stack.callback(process.terminate)
    return process


async def start_home_assistant():
    Path("configuration.yaml").touch()
    hass = core.HomeAssistant(os.getcwd())
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    # These need the web server, and nothing here uses them.
    hass.config.components.update(["http", "file_upload", "repairs"])
    await hass.async_start()
    flow = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
    await hass.config_entries.flow.async_configure(
        flow["flow_id"], {"broker": "127.0.0.1", "port": PORT}
    )
    return hass


async def work(hass, apps):
    async def call(entity, service, **data):
        await hass.services.async_call(
            entity.split(".")[0], service, {"entity_id": entity, **data}, blocking=True
        )

    async def becomes(entity, state, **attributes):
        def holds():
            now = hass.states.get(entity)
            return (
                now and state in (None, now.state) and attributes.items() <= now.attributes.items()
            )

        await until(f"{entity} to be {state} {attributes}", holds)

    async def shows(text):
        await until(f"the glass to show {text}", lambda: ccbctl("show").endswith(text))

    def count_available():
        return sum(it.state != "unavailable" for it in hass.states.async_all())

    await becomes(TEXT, None)
    read = ["mosquitto_sub", "-p", str(PORT), "-C", "1", "-t", "homeassistant/device/+/config"]
    components = json.loads(subprocess.check_output(read))["components"]
    await until("an entity for each component", lambda: count_available() == len(components))

    ccbctl("text", "111")
    await call(TEXT, "set_value", value="222")
    await becomes(TEXT, "222")
    await shows("222")
    await call(NOTIFY, "send_message", message="333")
    await shows("333")
    await call(TEXT, "set_value", value="")
    await becomes(TEXT, "")
    await shows("111")

    if LAMP == "none":
        assert hass.states.get(LIGHT) is None
    else:
        setting, value, wanted = {
            "colours": ("light", "red", {"effect": "red"}),
            "switch": ("backlight", "on", {}),
            "dimmer": ("brightness", "40", {"brightness": 102}),
        }[LAMP]
        for data in (wanted, {}):
            await call(LIGHT, "turn_off")
            await becomes(LIGHT, "off")
            await call(LIGHT, "turn_on", **data)
            await becomes(LIGHT, "on", **wanted)
            assert ccbctl("control", setting) == value

    if LAMP == "colours":
        ccbctl("keys", "--press", "play")
        await becomes("event.hall_key_play", None, event_type="release", name="play")

    apps.terminate()
    await becomes(TEXT, "unavailable")


async def main(stack):
    complaints = logging.handlers.BufferingHandler(1000)
    complaints.setLevel(logging.WARNING)
    logging.basicConfig()
    logging.getLogger("homeassistant.components.mqtt").addHandler(complaints)

    Path("daemon.toml").write_text(
        "[[lamp]]\ndevice = 'leds/ccb-absent'\n" if LAMP == "dimmer" else ""
    )
    Path("apps.toml").write_text(f"[mqtt]\nbroker = '127.0.0.1:{PORT}'\nid = 'hall'\n")
    Path("mosquitto.conf").write_text(
        f"listener {PORT} 127.0.0.1\nallow_anonymous true\nuser root\nlog_type error\n"
    )
    start(stack, "mosquitto", "-c", "mosquitto.conf")
    start(
        stack,
        f"{PROGRAMS}/ccb-paneld",
        "--session",
        "--config",
        "daemon.toml",
        "--simulate",
        PROFILE,
    )
    apps = start(stack, f"{PROGRAMS}/ccb-apps", "--session", "--config", "apps.toml")
    hass = await start_home_assistant()
    try:
        await work(hass, apps)
        assert not complaints.buffer
    finally:
        await hass.async_stop()
    print("works")


with socket.create_server(("127.0.0.1", 0)) as free:
    PORT = free.getsockname()[1]
with (
    tempfile.TemporaryDirectory() as folder,
    contextlib.chdir(folder),
    contextlib.ExitStack() as processes,
):
    asyncio.run(main(processes))
