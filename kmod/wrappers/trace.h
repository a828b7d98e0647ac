/* SPDX-License-Identifier: GPL-2.0-only */

#undef TRACE_SYSTEM
#define TRACE_SYSTEM ccb_panel

#if !defined(CCB_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define CCB_TRACE_H

#include <linux/device.h>
#include <linux/tracepoint.h>

/* The bytes are in the order of the wire, each with its first bit lowest. */
DECLARE_EVENT_CLASS(ccb_transfer,
	TP_PROTO(const struct device *dev, u8 address, const u8 *data, size_t len, int error),
	TP_ARGS(dev, address, data, len, error),
	TP_STRUCT__entry(
		__string(bus, dev_name(dev))
		__field(u8, address)
		__field(int, error)
		__dynamic_array(u8, data, len)
	),
	TP_fast_assign(
		__assign_str(bus);
		__entry->address = address;
		__entry->error = error;
		memcpy(__get_dynamic_array(data), data, len);
	),
	TP_printk("%s address=0x%02x data=[%s] error=%d", __get_str(bus), __entry->address,
		  __print_hex(__get_dynamic_array(data), __get_dynamic_array_len(data)),
		  __entry->error)
);

DEFINE_EVENT(ccb_transfer, ccb_write,
	TP_PROTO(const struct device *dev, u8 address, const u8 *data, size_t len, int error),
	TP_ARGS(dev, address, data, len, error)
);

DEFINE_EVENT(ccb_transfer, ccb_key_read,
	TP_PROTO(const struct device *dev, u8 address, const u8 *data, size_t len, int error),
	TP_ARGS(dev, address, data, len, error)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
