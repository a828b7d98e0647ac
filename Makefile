# SPDX-License-Identifier: GPL-2.0-only
# Builds the module out of tree: make [KDIR=...] [KSRC=...] [ARCH=... CROSS_COMPILE=...]. See docs/building.md.

KDIR ?= /lib/modules/$(shell uname -r)/build

# Headers that lack the kernel's crates are copied here and completed.
completed := $(abspath $(or $(MO),.))/.kernel

.PHONY: modules modules_install clean

modules:
	+@way=$$(packaging/check-kernel $(KDIR)) && if [ $$way = ready ]; then \
		$(MAKE) -C $(KDIR) M=$(CURDIR) modules; \
	else \
		packaging/complete-headers $(KDIR) $(completed) $$way && \
		$(MAKE) -C $(completed) M=$(CURDIR) O= KBUILD_OUTPUT= modules; \
	fi

modules_install:
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

clean:
	rm -rf $(completed)
	$(MAKE) -C $(KDIR) M=$(CURDIR) clean
