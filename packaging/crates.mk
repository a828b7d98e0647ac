# SPDX-License-Identifier: MIT
# Read after the kernel's Makefile. Its own `prepare` would configure the kernel again, and could
# then differ from the headers wherever a tool does.

.PHONY: host-tools rust-crates

host-tools:
	$(Q)$(MAKE) $(build)=scripts/basic
	$(Q)$(MAKE) $(build)=scripts/mod
ifdef BUILD_C_RECORDMCOUNT
	$(Q)$(HOSTCC) -O2 -o scripts/recordmcount scripts/recordmcount.c
endif

rust-crates:
	$(Q)$(MAKE) $(build)=rust rust/kernel.o
