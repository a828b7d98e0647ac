# SPDX-License-Identifier: MIT
# For sed -zE: makes the manual's links into the source tree fit the installed package.
s,\]\(\.\./examples([/)]),](examples\1,g
s,\]\(\.\./panels/,](/usr/share/ccb-panel/panels/,g
s,\]\(\.\./daemon/data/([^)]*\.service)\),](/usr/lib/systemd/system/\1),g
s,\]\(\.\./daemon/data/([^)]*\.toml)\),](/etc/ccb-panel/\1),g
s,\]\(\.\./daemon/data/([^)]*\.conf)\),](/usr/share/dbus-1/system.d/\1),g
s,\]\(\.\./daemon/data/(70-[^)]*)\),](/usr/lib/udev/rules.d/\1),g
s,\]\(\.\./daemon/data/(71-[^)]*)\),](/usr/share/ccb-panel/\1),g

# The rest is not in the package.
s,\[([^][]*)\]\(\.\./[^)]*\),\1 (in the source),g
