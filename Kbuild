# SPDX-License-Identifier: GPL-2.0-only

# Out of tree there is no Kconfig: build the driver, and the simulator if asked.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_CCB_PANEL := m
endif

obj-$(CONFIG_CCB_PANEL) += ccb_panel.o
ccb_panel-y := kmod/ccb_panel.o kmod/wrappers/helpers.o kmod/wrappers/trace.o
CFLAGS_kmod/wrappers/trace.o := -I$(src)/kmod/wrappers

obj-$(CONFIG_CCB_PANEL_SIM) += ccb_panel_sim.o
ccb_panel_sim-y := sim/kmod/simulator.o sim/kmod/helpers.o

# For kmod/compat.rs.
ccb_series := $(shell expr $(VERSION) \* 100 + $(PATCHLEVEL))
rustflags-$(call test-lt,$(ccb_series),700) += --cfg BEFORE_7_0
rustflags-$(call test-lt,$(ccb_series),702) += --cfg BEFORE_7_2
rustflags-$(call test-lt,$(ccb_series),703) += --cfg BEFORE_7_3

# The kernel's own bindings leave out GPIO, input, LEDs and SPI. libclang gets only those of
# the compiler's flags that can change a declaration or a layout, since it rejects many of GCC's.
ccb_bindgen_cflags = --target=$(shell $(CC) $(CLANG_FLAGS) -dumpmachine) -w -fno-builtin \
	-Wp,-MMD,$(depfile) $(NOSTDINC_FLAGS) $(LINUXINCLUDE) \
	-include $(srctree)/include/linux/compiler_types.h -D__BINDGEN__ -DKBUILD_MODNAME='"ccb_panel"' \
	$(filter -D% -U% -m32 -m64 -march=% -m%-endian -std=% -f%signed-char -fshort-wchar -fms-% \
		-frandomize-layout-%,$(KBUILD_CPPFLAGS) $(KBUILD_CFLAGS))

quiet_cmd_ccb_bindgen = BINDGEN $@
      cmd_ccb_bindgen = $(BINDGEN) $< -o $@ --use-core --ctypes-prefix kernel::ffi \
	--no-layout-tests --no-doc-comments --no-debug '.*' --formatter none \
	--blocklist-type '__kernel_(s?size|ptrdiff)_t' \
	--opaque-type 'device|fwnode_handle|module|task_struct|irq_.*|seq_file|file|spinlock' \
	--allowlist-function '(ccb_helper|gpiod|gpiochip|(__)?rt_mutex|input|led_classdev|of_overlay)_.*' \
	--allowlist-function 'led_sysfs_disable|gpio_device_to_device|devm_fwnode_gpiod_get_index' \
	--allowlist-function '__spi_register_driver|driver_unregister|__devm_spi_alloc_controller' \
	--allowlist-function 'spi_((un)?register_controller|setup|sync(_locked)?|bus_(un)?lock)|device_set_node' \
	--allowlist-type ccb_led \
	--allowlist-var 'CCB_.*|SPI_DELAY_UNIT_NSECS' \
	--allowlist-var 'EV_(KEY|MSC|REP|SYN)|MSC_SCAN|SYN_REPORT|KEY_MAX|BUS_(HOST|SPI)|GPIO_LINE_DIRECTION_.*' \
	-- $(ccb_bindgen_cflags)

targets += bindings_generated.rs
$(obj)/bindings_generated.rs: $(src)/kmod/wrappers/helpers.h FORCE
	$(call if_changed_dep,ccb_bindgen)

export CCB_BINDINGS := $(abspath $(obj)/bindings_generated.rs)
$(obj)/kmod/ccb_panel.o $(obj)/sim/kmod/simulator.o: $(obj)/bindings_generated.rs

clean-files := kmod/ccb_panel.glue.c sim/kmod/simulator.glue.c

# packaging/complete-headers sets this, where the kernel's own Rust cannot be used.
ifdef CONFIG_CCB_SELF_CONTAINED
include $(src)/packaging/self-contained/link.mk
endif
