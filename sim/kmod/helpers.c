// SPDX-License-Identifier: GPL-2.0-only

/* Kbuild does not link one object into two modules. */

#include "../../kmod/wrappers/helpers.c"
