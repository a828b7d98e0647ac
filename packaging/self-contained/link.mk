# SPDX-License-Identifier: GPL-2.0-only
# Read by Kbuild for a self-contained module. Each Rust object X.o is replaced by two:
#   X.linked.o  it, and what it uses of the kernel's crates
#   X.glue.o    the C that those call and the kernel does not export

ccb_here := $(src)/packaging/self-contained
ccb_rust := kmod/ccb_panel sim/kmod/simulator
ccb_crates := $(filter-out %/build_error.o,$(wildcard $(objtree)/rust/*.o))

ccb_replace = $(foreach o,$(basename $1),$(if $(filter $o,$(ccb_rust)),$o.linked.o $o.glue.o,$o.o))
ccb_panel-y := $(call ccb_replace,$(ccb_panel-y))
ccb_panel_sim-y := $(call ccb_replace,$(ccb_panel_sim-y))

targets += $(foreach o,$(ccb_rust),$o.o $o.glue.c)
$(ccb_rust:%=$(obj)/%.o): private part-of-module := y

# The kernel's vsprintf has no %pA, or one for another compiler's Arguments.
ccb_printers := _printk _dev_printk dev_err_probe seq_printf

quiet_cmd_ccb_link = LD [M]  $@
      cmd_ccb_link = $(LD) $(KBUILD_LDFLAGS) -r --gc-sections -T $(ccb_here)/crates.lds -u rust_fmt_argument \
		$$($(NM) --undefined-only $< | sed 's/.* /-u /') -o $(tmp-target) $(ccb_crates); \
	$(LD) $(KBUILD_LDFLAGS) -r -o $@ $< $(tmp-target); \
	$(OBJCOPY) $(foreach name,$(ccb_printers),--redefine-sym $(name)=ccb_$(name:_%=%)) $@

$(ccb_rust:%=$(obj)/%.linked.o): $(obj)/%.linked.o: $(obj)/%.o $(ccb_here)/crates.lds FORCE
	$(call if_changed,ccb_link)

quiet_cmd_ccb_glue = GEN     $@
      cmd_ccb_glue = { \
	grep -o 'rust_helper_\w*' $(objtree)/rust/bindings/bindings_helpers_generated.rs | sort -u | \
		grep -vxF "$$($(NM) --undefined-only $< | sed 's/.* //')" | \
		sed 's/.*/\#define &(...) CCB_LEAVE_OUT(&, __VA_ARGS__)/'; \
	echo '\#include "$(abspath $(ccb_here))/glue.c"'; } >$@

$(ccb_rust:%=$(obj)/%.glue.c): $(obj)/%.glue.c: $(obj)/%.linked.o FORCE
	$(call if_changed,ccb_glue)

# The kernel's helpers have no prototypes, and those that are left out are declared and never defined.
$(foreach o,$(ccb_rust),$(eval CFLAGS_$o.glue.o := -w -I$(objtree)/rust))
