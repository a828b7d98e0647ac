# SPDX-License-Identifier: GPL-2.0-only
# Builds the module out of tree: make [KDIR=...] [ARCH=... CROSS_COMPILE=...]. See docs/building.md.

KDIR ?= /lib/modules/$(shell uname -r)/build

# A kernel's headers that lack the Rust metadata are copied here and completed.
completed := $(abspath $(or $(MO),.))/.kernel
tree := $(if $(wildcard $(KDIR)/rust/libkernel.rmeta),$(KDIR),$(completed))

.PHONY: modules modules_install clean check-kernel

modules: check-kernel
ifeq ($(tree),$(completed))
	+@packaging/complete-headers $(KDIR) $(completed)
endif
	$(MAKE) -C $(tree) M=$(CURDIR) modules

modules_install:
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

clean:
	rm -rf $(completed)
	$(MAKE) -C $(KDIR) M=$(CURDIR) clean

check-kernel:
	@packaging/check-kernel $(KDIR)
