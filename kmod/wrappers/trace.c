// SPDX-License-Identifier: GPL-2.0-only

/* The tracepoints, which only C can define. */

#include "helpers.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

void ccb_helper_trace_write(const struct device *dev, u8 address, const u8 *data, size_t len,
			    int error)
{
	trace_ccb_write(dev, address, data, len, error);
}

void ccb_helper_trace_key_read(const struct device *dev, u8 address, const u8 *data, size_t len,
			       int error)
{
	trace_ccb_key_read(dev, address, data, len, error);
}
