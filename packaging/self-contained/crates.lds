/* SPDX-License-Identifier: GPL-2.0-only */
/* Joins what is used of the kernel's crates. */

SECTIONS {
	.text 0 : { *(.text .text.*) }
	.rodata 0 : { *(.rodata .rodata.* .srodata .srodata.*) }
	.data 0 : { *(.data .data.* .sdata .sdata.*) }
	.bss 0 : { *(.bss .bss.* .sbss .sbss.*) }
	.ARM.extab 0 : { *(.ARM.extab .ARM.extab.*) }
	.ARM.exidx 0 : { *(.ARM.exidx .ARM.exidx.*) }

	/* Only the kernel reads these, so they look unused. Without the first, a WARN is an Oops. */
	__bug_table 0 : { KEEP(*(__bug_table)) }
	__jump_table 0 : { KEEP(*(__jump_table)) }
	__ex_table 0 : { KEEP(*(__ex_table)) }
	.altinstructions 0 : { KEEP(*(.altinstructions)) }
	.alternative 0 : { KEEP(*(.alternative)) }
}
