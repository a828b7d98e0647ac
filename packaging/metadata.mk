# SPDX-License-Identifier: MIT
# Read after the kernel's Makefile. Its own `prepare` would configure the kernel again, and could
# then differ from the headers wherever a tool does.

.PHONY: rust-metadata
rust-metadata:
ifdef CONFIG_X86
	$(Q)$(MAKE) $(build)=scripts scripts/target.json
endif
	$(Q)$(MAKE) $(build)=rust rust/kernel.o
