# SPDX-License-Identifier: MIT
# The recipes build the last commit of the clone that holds this layer.
SRC_URI = "git://${@os.path.normpath('${THISDIR}/../../../..')};protocol=file;nobranch=1;usehead=1"
SRCREV = "${AUTOREV}"
