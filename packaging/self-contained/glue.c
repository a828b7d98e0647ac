// SPDX-License-Identifier: GPL-2.0-only

/* What a kernel with Rust would give a self-contained module. link.mk includes it. */

/*
 * Turns the definition of a helper that nothing calls into a declaration and an unused inline
 * function. The linker could not drop it, since the bug and alternative tables would point into it,
 * and it may call what the kernel does not export.
 */
#define CCB_LEAVE_OUT(name, ...) \
	name##_type(void); static inline typeof(name##_type()) name##_unused(__VA_ARGS__)

/* This hint names a parameter, which that declaration lacks. */
#undef __realloc_size
#define __realloc_size(...)

#include "helpers/helpers.c"

#include <linux/acpi.h>
#include <linux/cleanup.h>
#include <linux/device.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

/* As much as printk keeps of a line, and too much for ARMv7's stack. */
#define CCB_LINE_SIZE 1024
#define CCB_NO_MEMORY "(no memory for this message)\n"

/* The kernel crate defines it. It returns where the text would end, had it all fitted. */
char *rust_fmt_argument(char *buf, char *end, const void *args);

static char *ccb_format(const void *args)
{
	char *line = kzalloc(CCB_LINE_SIZE, GFP_ATOMIC | __GFP_NOWARN);

	if (line)
		rust_fmt_argument(line, line + CCB_LINE_SIZE - 1, args);
	return line;
}

/* What the %pA prints, in a format that has nothing else. */
#define CCB_FIRST_ARGUMENT(fmt) ({			\
	const void *argument;				\
	va_list ap;					\
							\
	va_start(ap, fmt);				\
	argument = va_arg(ap, const void *);		\
	va_end(ap);					\
	argument;					\
})

/* The format is a level and "%s: %pA", or KERN_CONT and "%pA". */
int ccb_printk(const char *fmt, ...)
{
	bool continues = printk_get_level(fmt) == 'c';
	char *line __free(kfree) = NULL;
	const char *name;
	va_list ap;

	va_start(ap, fmt);
	name = continues ? "" : va_arg(ap, const char *);
	line = ccb_format(va_arg(ap, const void *));
	va_end(ap);
	return _printk("%.2s%s%s%s", fmt, name, continues ? "" : ": ", line ?: CCB_NO_MEMORY);
}

void ccb_dev_printk(const char *level, const struct device *dev, const char *fmt, ...)
{
	char *line __free(kfree) = ccb_format(CCB_FIRST_ARGUMENT(fmt));

	_dev_printk(level, dev, "%s", line ?: CCB_NO_MEMORY);
}

int ccb_dev_err_probe(const struct device *dev, int err, const char *fmt, ...)
{
	char *line __free(kfree) = ccb_format(CCB_FIRST_ARGUMENT(fmt));

	return dev_err_probe(dev, err, "%s%s", line ?: CCB_NO_MEMORY, line ? "\n" : "");
}

void ccb_seq_printf(struct seq_file *file, const char *fmt, ...)
{
	char *buf;
	size_t room = seq_get_buf(file, &buf);
	size_t used = rust_fmt_argument(buf, buf + room, CCB_FIRST_ARGUMENT(fmt)) - buf;

	seq_commit(file, used < room ? used : -1);
}

/* Not exported. */
const char *fwnode_get_name_prefix(const struct fwnode_handle *node)
{
	return fwnode_call_ptr_op(node, get_name_prefix);
}

#ifdef CONFIG_ACPI
/* Linux 7.2 calls it and does not export it. No probe of ours asks which entry of its table matched. */
bool acpi_of_match_device(const struct acpi_device *adev, const struct of_device_id *table,
			  const struct of_device_id **entry)
{
	return false;
}
#endif
