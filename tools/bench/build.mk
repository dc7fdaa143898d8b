# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# Every benchmark, and the corpus. Each has a folder here.

# The formats were tuned on the first set of each kind only.
APPLICATIONS_TUNED := chromium clangd cpython libreoffice
APPLICATIONS_HELD_OUT := firefox java mariadb tsc
APPLICATIONS := $(patsubst %,build/corpus/%.pages,$(APPLICATIONS_TUNED) $(APPLICATIONS_HELD_OUT))
CORPUS_TUNED := cc1plus node numpy perl python redis sort sqlite
CORPUS_HELD_OUT := gawk lua php vim
CORPUS := $(patsubst %,build/corpus/%.pages,$(CORPUS_TUNED) $(CORPUS_HELD_OUT))
# What the workloads of bench-apps leave in swap. They run in UML, which needs x86-64.
SWAPPED_TUNED := swap-clangd swap-python swap-redis swap-several
SWAPPED_HELD_OUT := swap-java swap-mariadb
SWAPPED := $(if $(filter x86_64,$(shell uname -m)), \
	$(patsubst %,build/corpus/%.pages,$(SWAPPED_TUNED) $(SWAPPED_HELD_OUT)))

.PHONY: bench bench-uml bench-vm
bench: ## Measure the device and real programs in UML, the formats alone, and the rest in a VM
	@$(MAKE) bench-uml PARTS=
	@$(MAKE) bench-apps
	@$(MAKE) bench-backing
	@$(MAKE) bench-native
	@$(MAKE) bench-vm

bench-uml: corpus ## Only UML's part (PARTS="formats cold cpus random churn paths")
	@TUNED='$(APPLICATIONS_TUNED) $(SWAPPED_TUNED)' \
		HELD_OUT='$(APPLICATIONS_HELD_OUT) $(SWAPPED_HELD_OUT)' tools/bench/uml/run $(PARTS)

APPS_NEEDS := build/bin/lcpctl build/libexec/bench-newcomer build/bench/apps/Manual.class \
	build/corpus/records.tsv

build/libexec/bench-newcomer: build/obj/tools/bench/apps/newcomer.o
	$(link)

build/bench/apps/Manual.class: tools/bench/apps/programs/Manual.java
	$(say) JAVAC $@
	$(Q)javac -d $(@D) $<

.PHONY: bench-apps
bench-apps: ## Swap real programs on lcp, zram and zswap (WORKLOADS=java ALSO=lcp:size=50% RUNS=3)
	@tools/setup/packages build apps
	@$(SUBMAKE) --silent $(APPS_NEEDS)
	@tools/bench/apps/run

build/libexec/bench-subject: build/obj/tools/bench/backing/subject.o
	$(link)

BACKING_PAGES := build/corpus/python.pages build/corpus/redis.pages

.PHONY: bench-backing
bench-backing: ## Time the backing device beside plain swap and zswap (STEPS="page-out swapoff read")
	@tools/setup/packages build vm backing
	@$(SUBMAKE) --silent build/libexec/bench-subject $(BACKING_PAGES)
	@tools/bench/backing/run $(BACKING_PAGES)

# Of the stock kernels, only 6.1 has all three of zram's usual algorithms.
bench-vm: corpus ## Only the VM's part (PARTS="capacity backing zswap")
	@tools/setup/packages build test vm demo
	@$(SUBMAKE) --silent build/bin/lcpsim
	@TUNED='$(CORPUS_TUNED)' HELD_OUT='$(CORPUS_HELD_OUT)' APPLICATIONS='$(APPLICATIONS)' \
		tools/bench/device/run $(if $(filter file,$(origin KERNEL)),6.1,$(KERNEL)) $(PARTS)

.PHONY: corpus corpus-pages bench-native
corpus: ## Save the memory of real applications and programs in build/corpus/
	@tools/setup/packages build corpus
	@$(SUBMAKE) corpus-pages

bench-native: corpus ## Time every format beside LZ4, LZO and zstd on the corpus
	@$(SUBMAKE) --silent build/bin/lcpsim
	@tools/bench/formats/run '$(CORPUS_TUNED)' '$(CORPUS_HELD_OUT)'

# No two snapshots are quite alike, so a file is made only if it is missing.
corpus-pages: $(CORPUS) $(APPLICATIONS) $(SWAPPED)
	@:

build/corpus/records.tsv: tools/bench/corpus/records.pl
	$(say) GEN $@
	@mkdir -p $(@D)
	$(Q)perl $< >$@

$(APPLICATIONS): build/corpus/%.pages: | build/bin/lcpsim
	$(say) RUN $*
	@mkdir -p $(@D)
	$(Q)tools/bench/corpus/applications/snapshot $*

$(CORPUS): build/corpus/%.pages: | build/corpus/records.tsv build/bin/lcpsim
	$(say) RUN $*
	$(Q)tools/bench/corpus/snapshot $*

# On zram, so that they do not depend on what they are to measure
$(SWAPPED): build/corpus/swap-%.pages: | $(APPS_NEEDS)
	$(say) RUN $*
	$(Q)tools/bench/apps/boot $* zram-lz4:size=200% $@

# One of the four that are written together
PROBLEMS := build/problems/formula.cnf

$(PROBLEMS): tools/bench/programs/problems.py
	$(say) GEN $(@D)
	$(Q)$< $(@D)

# What tools/bench/programs/record knows. The solvers are the memory-intensive ones.
SOLVERS := clp glpk lemon metis minisat
EVERYDAY := bzip2 cc1plus gawk lua python sort sqlite xz
ARRAYS := matmul kmeans scan transpose stencil bfs sssp jpeg resize

# Instructions in a window, and how many of them are warm-up
LENGTH ?= 100M
WARMUP ?= 20M
windows = $(1:%=build/windows/$(LENGTH)/%.lcpt)

$(call windows,$(SOLVERS) $(EVERYDAY) $(ARRAYS)): $(call windows,%): \
		| build/bin/lcpsim $(RECORDER) build/corpus/records.tsv $(PROBLEMS)
	$(say) RECORD $*
	@mkdir -p $(@D)
	$(Q)tools/bench/programs/record $* $@ $(LENGTH)

include tools/bench/study/build.mk

build/libexec/bench-model: build/obj/tools/bench/model/main.o build/internal.a
	$(link)

.PHONY: bench-model
bench-model: ## Time the model on recorded programs, and measure its memory
	@tools/setup/packages build study
	@$(SUBMAKE) all build/libexec/bench-model $(call windows,$(SOLVERS))
	@tools/bench/model/run $(call windows,$(SOLVERS))

build/libexec/bench-capture: build/obj/tools/bench/capture/main.o build/internal.a
	$(link)

.PHONY: bench-capture
bench-capture: ## Check predictions from a capture on real devices (STORES="lcpz:8M zram-lz4:0")
	@tools/setup/packages build vm demo
	@$(SUBMAKE) all build/libexec/bench-capture
	@tools/bench/capture/run $(KERNEL) $(STORES)

.PHONY: bench-record
bench-record: ## Time the recorder against cachegrind, and check replay's memory
	@tools/setup/packages build study
	@$(SUBMAKE) build/bin/lcpsim $(RECORDER) build/corpus/records.tsv \
		build/tests/subject
	@tools/bench/recorder/run

build/libexec/bench-train: build/obj/tools/bench/train/main.o build/internal.a
	$(link)
