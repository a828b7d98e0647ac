# SPDX-License-Identifier: MIT
"""Draws with pylcddc on the server at PORT. Each line of input becomes the title."""

import sys

from pylcddc import client, screen, widgets

title = widgets.Title("title", "From Python")
rows = [
    widgets.String("string", 1, 1, "in a frame"),
    widgets.Scroller(
        "scroller",
        1,
        2,
        10,
        1,
        widgets.Scroller.Direction.HORIZONTAL,
        1,
        "a long text that scrolls",
    ),
    widgets.HorizontalBar("bar", 1, 3, 50),
    widgets.Icon("icon", 1, 4, widgets.Icon.IconType.PLAY),
]
frame = widgets.Frame("frame", rows, 1, 2, 20, 1, 20, 4, widgets.Frame.Direction.VERTICAL, 8)
main = screen.Screen("main", [title, frame])

with client.Client("127.0.0.1", int(sys.argv[1]), timeout=30) as server:
    server.add_screen(main)
    print("added", flush=True)
    for line in sys.stdin:
        title.title = line.strip()
        server.update_screens([main])
    server.delete_screen(main)
