# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# tests/vm/NAME_test.c and NAME_test.sh are kselftests, and NAME_tool.c is a
# program for them to call. The other C files here are linked into each.

VM_SRCS := $(sort $(wildcard tests/vm/*_test.c tests/vm/*_tool.c))
VM_SUPPORT := $(filter-out $(VM_SRCS),$(wildcard tests/vm/*.c))
VM_TESTS := $(VM_SRCS:%.c=build/%)

build/kselftest:
	@mkdir -p build
	$(Q)source=$$(qemu/source) && \
		ln -sfn "$$source/tools/testing/selftests" $@

# The harness's macros make unused parameters and functions, and global ones.
$(foreach source,$(VM_SRCS),$(eval FLAGS_$(source) := \
	-isystem build/kselftest -Wno-unused-parameter -Wno-unused-function \
	-Wno-missing-prototypes))
$(VM_SRCS:%=build/tidy/%.ok): | build/kselftest

# $(call vm_programs,DIR)
define vm_programs
$(1)/tests/vm/%: LIBS := -ljansson -luring
$(1)/tests/vm/%: $(1)/obj/tests/vm/%.o $(call objects,$(1),$(VM_SUPPORT)) $(1)/internal.a
	$$(link)
$(1)/tests/vm/hibernate_tool: LDFLAGS += -static
$(call objects,$(1),$(VM_SRCS)): | build/kselftest
endef

$(foreach dir,build build/arm64,$(eval $(call vm_programs,$(dir))))

# A real program for play_test.sh. Under emulation, recording it would be slow.
VM_RECORDING := $(if $(RECORDER),build/tests/vm/sort.lcpt)
build/tests/vm/sort.lcpt: $(RECORDER) | build/bin/lcpsim
	$(say) RECORD $@
	@mkdir -p $(@D)
	$(Q)LC_ALL=C build/bin/lcpsim record --json -o $@ -- sort userspace/lcp.h >/dev/null

# $(call vm,KERNEL[@ARCH],OPTIONS FOR THE KERNELS WITH KASAN[,RAM FOR THE OTHERS])
vm = qemu/run --kernel $(subst @, --arch ,$(1)) --disk 512M --disk 64M \
	$(if $(filter debug uml,$(1)),$(2) --timeout 3600,--mem $(or $(3),320M) --timeout 1200)

# Two suites have a VM each, without kmemleak. Its records leave no room for a
# hibernation image, and it gives up once memory has run out. Before an OOM kill
# the kernel tries to swap every page many times, so less RAM ends that sooner.
# UML has one CPU for it, or kswapd would free pages that a program still writes to.
# A third needs a boot without the memory controller, and a fourth gives that to cgroup v1,
# which Debian's kernels lack from 6.12 on.
OWN_VM := exhaustion hibernate no-memcg cgroup-v1
run_exhaustion = '$(call vm,$(1),--mem 320M --append kmemleak=off,224M) \
	$(if $(filter uml,$(1)),--cpus 1 --mem 256M) -- tests/vm/all build/tests/vm/exhaustion_test'
run_hibernate = '$(call vm,$(1),--mem 512M --append kmemleak=off) --sleeps -- \
	tests/vm/hibernate'
run_no-memcg = '$(call vm,$(1),--mem 512M) --append cgroup_disable=memory -- \
	tests/vm/all tests/vm/no-memcg'
run_cgroup-v1 = $(if $(filter uml 6.1,$(1)),'$(call vm,$(1),--mem 512M) -- tests/vm/cgroup-v1 \
	build/tests/vm/stall_test build/tests/vm/loop_test')
run_shared = '$(call vm,$(1),--mem 512M) -- tests/vm/all $(2)'

# $(call vm_runs,KERNELS,SUITES IN THEIR OWN VM[,SET]): commands for tests/run.
# A SET is one of suites.conf's. TESTS names the tests instead.
named_tests = $(filter-out $(OWN_VM),$(TESTS))
vm_runs = $(foreach kernel,$(1),\
	$(if $(TESTS),$(if $(named_tests),$(call run_shared,$(kernel),$(named_tests))),\
		$(foreach half,0 1,$(call run_shared,$(kernel),--half $(half) $(3)))) \
	$(foreach suite,$(filter $(OWN_VM),$(or $(TESTS),$(2))),\
		$(call run_$(suite),$(kernel))))

.PHONY: vm-tests arm64-vm-tests test test-vm test-debug test-debug-quick \
	test-uml test-arm64 soak soak-disk
vm-tests: all $(VM_TESTS) $(VM_RECORDING) build/examples/lines

arm64-vm-tests: arm64-tools $(VM_SRCS:%.c=build/arm64/%) build/arm64/examples/lines

test-arm64: ## Run kselftests on arm64, with 4 KiB and 16 KiB pages
	@tools/setup/packages build test vm arm64
	@$(SUBMAKE) arm64-vm-tests
	@tests/run $(call vm_runs,$(KERNEL)@arm64-16k $(KERNEL)@arm64,,arm64)

test-uml: ## Run the kselftests in User-Mode Linux, with KASAN and lockdep (TESTS=...)
	@tools/setup/packages build test vm
	@$(SUBMAKE) vm-tests
	@tests/run $(call vm_runs,uml,exhaustion no-memcg cgroup-v1,uml) $(if $(TESTS),,'tests/vm/boot uml')

test-debug: ## Run the kselftests on the debug kernel
	@$(MAKE) test-vm KERNEL=debug

test-debug-quick: ## Run the quicker of them
	@tools/setup/packages build test vm
	@$(SUBMAKE) vm-tests
	@tests/run $(call vm_runs,debug,,quick)

MINUTES ?= 20
soak: ## Run stress-ng and fio over every format (MINUTES=20, KERNEL=..., FORMATS=...)
	@tools/setup/packages build test vm
	@$(SUBMAKE) build/tests/vm/kin_tool
	@qemu/run --kernel $(KERNEL) --mem 768M --disk 512M --disk 33M \
		--timeout $$(($(MINUTES) * 120 + 900)) -- tests/vm/soak $(MINUTES) $(FORMATS)

PAGES ?= 10000000
soak-disk: ## Verify pages in UML while the disk stalls, fills and fails (PAGES=10000000)
	@tools/setup/packages build test vm
	@$(SUBMAKE) build/tests/vm/trouble_tool
	@qemu/run --kernel uml --mem 768M --disk 64M --disk 64M --append kmemleak=off \
		--timeout $$(($(PAGES) / 1000 + 300)) -- tests/vm/soak-disk $(PAGES)

test-vm: ## Run every kselftest on each kernel (KERNEL=..., TESTS=... narrow them)
	@tools/setup/packages build test vm
	@$(SUBMAKE) vm-tests
	@tests/run $(call vm_runs,$(KERNELS),$(OWN_VM))

# Kernels download during the build. If that fails, the tests try again and say why.
test: ## Run the host tests, and the kselftests that need the kernels in qemu/kernels.conf
	@tools/setup/packages build test vm
	@for kernel in $(KERNELS); do qemu/kernel $$kernel; done >/dev/null & \
		$(SUBMAKE) host-tests vm-tests && wait
	@tests/run $(UNIT_TESTS) $(CLI_TESTS) $(call vm_runs,$(KERNEL),hibernate no-memcg,newest) \
		'tests/vm/boot $(KERNEL)' \
		$(call vm_runs,$(filter-out $(KERNEL),$(KERNELS)),,older) $(FORMAT_RUNS)
