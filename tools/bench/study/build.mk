# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The study. Each experiment is one "lcpsim suite" or "lcpsim sweep", on the machine of
# its chapter of the thesis. figures.tsv says what to show of them.

CPU_WINDOWS := $(call windows,$(SOLVERS) $(EVERYDAY))
GPU_WINDOWS := $(call windows,$(ARRAYS))

SUITE := suite -s system.warmup=$(WARMUP)
TUNED_RULES := system.rules=tuned
FLAT_MEMORY := -s dram.banks=0
LCP_MACHINE := -s llc.latency=20

comma := ,
# A design for each name in $(1), which $(2) takes the place of % in
designs = $(foreach name,$(1),-d $(subst %,$(name),$(2)))
codecs = $(call designs,$(1),%:bdi-cache$(comma)llc.codec=%)
policies = $(call designs,$(1),%:bdi-cache$(comma)llc.policy=%)
tuned_policies = $(call designs,$(1),%-tuned:bdi-cache$(comma)llc.policy=%$(comma)$(TUNED_RULES))
memories = $(call designs,$(1),%:baseline$(comma)memory.design=%)
# The codecs $(1) on both links, named with the suffix $(2), and with the settings $(3)
links = $(call designs,$(1),%$(2):gpu$(comma)link.codec=%$(comma)onchip.codec=%$(3))

# Chapters 3 and 4
study_caches := $(SUITE) $(FLAT_MEMORY) $(call codecs,zca fvc fpc bdi bpc) \
	$(call designs,fvc fpc,%-tuned:bdi-cache$(comma)llc.codec=%$(comma)$(TUNED_RULES)) \
	-d double:baseline,llc.size=4M -d g-camp-long:g-camp,llc.sip_period=10M \
	$(call policies,srrip drrip ecm mve sip camp v-way g-mve g-sip g-camp) \
	$(call tuned_policies,sip camp g-mve g-sip g-camp) $(CPU_WINDOWS)
study_cache-sizes := $(SUITE) $(FLAT_MEMORY) --vary llc.size=512K,1M,2M,4M,8M \
	$(call codecs,bdi) $(call policies,camp g-camp) $(CPU_WINDOWS)
study_caches-2 := $(SUITE) $(FLAT_MEMORY) --mixes 3 $(call codecs,zca fvc fpc bdi) \
	$(CPU_WINDOWS)
study_caches-4 := $(SUITE) $(FLAT_MEMORY) --mixes 2 --cores 4 $(call codecs,bdi) $(CPU_WINDOWS)
study_policies-2 := $(SUITE) $(FLAT_MEMORY) --mixes 4 --by sizes --no-baseline $(call codecs,bdi) \
	$(call policies,srrip camp g-camp) $(call tuned_policies,camp g-camp) $(CPU_WINDOWS)

# Chapters 5 and 7
study_memory := $(SUITE) $(LCP_MACHINE) \
	$(call memories,zpc rmc-fpc lcp-fpc lcp-bdi lcp mxt lz lcpx compresso) \
	-d lcp-cpack:lcp-bdi,memory.codec=cpack -d lcp-bdi-tuned:lcp-bdi,$(TUNED_RULES) \
	-d single:lcp-bdi,memory.fetch=single -d hinted:lcp-bdi,memory.fetch=hinted \
	-d prefetch:baseline,prefetch.stride=on -p bdi-cache,fpc-both,bdi-both,bdi-lcp \
	-d short-bursts:bdi-lcp,link.codec=bdi-fpc $(CPU_WINDOWS)
study_memory-2 := $(SUITE) $(LCP_MACHINE) --mixes 10 --by none -p lcp-bdi $(CPU_WINDOWS)
study_memory-4 := $(SUITE) $(LCP_MACHINE) --mixes 6 --cores 4 --by none -p lcp-bdi $(CPU_WINDOWS)
# Counts of faults can be compared only over the same work: each trace once, and all of it.
study_page-faults := sweep $(LCP_MACHINE) -s system.restart=off \
	--vary memory.size=32M,64M,96M,128M -d baseline -d lcp-bdi \
	$(CPU_WINDOWS) $(call windows,kmeans stencil bfs)

# Chapter 6, whose baseline for toggles compresses lines of zeros
GPU_CODECS := fpc bdi bdi-fpc lzss fibonacci cpack
EC1 := ,link.ec=ec1,onchip.ec=ec1
EC2 := ,link.ec=ec2,onchip.ec=ec2
MC := ,link.consolidate=on,onchip.consolidate=on
IDLE := ,link.utilization=0
study_links := $(SUITE) --no-baseline $(call links,none zca $(GPU_CODECS)) \
	$(call links,$(GPU_CODECS),-ec1,$(EC1)) $(call links,$(GPU_CODECS),-ec2,$(EC2)) \
	$(call links,fpc bdi-fpc cpack,-mc,$(MC)) \
	$(call links,fpc bdi-fpc cpack,-mc-ec2,$(MC)$(EC2)) \
	$(call links,bdi-fpc cpack,-ec1-idle,$(EC1)$(IDLE)) \
	$(call links,bdi-fpc cpack,-ec2-idle,$(EC2)$(IDLE)) \
	$(call links,zca cpack,-tuned,$(comma)$(TUNED_RULES)) \
	$(call links,cpack,-ec1-tuned,$(EC1)$(comma)$(TUNED_RULES)) \
	$(call links,cpack,-ec2-tuned,$(EC2)$(comma)$(TUNED_RULES)) $(GPU_WINDOWS)

EXPERIMENTS := caches cache-sizes caches-2 caches-4 policies-2 memory memory-2 memory-4 \
	page-faults links
STUDY := build/study/$(LENGTH)-$(WARMUP)

$(EXPERIMENTS:%=$(STUDY)/%.json): $(STUDY)/%.json: build/bin/lcpsim tools/bench/study/build.mk \
		$(CPU_WINDOWS) $(GPU_WINDOWS)
	$(say) RUN $*
	@mkdir -p $(@D)
	$(Q)build/bin/lcpsim $(study_$*) --json >$@

$(STUDY)/study.txt: tools/bench/study/figures.tsv $(EXPERIMENTS:%=$(STUDY)/%.json)
	$(Q)grep '^[a-z]' $< | while IFS='	' read -r name experiment options claim; do \
		printf '\n== %s\nThesis: %s\n' "$$name" "$$claim" && \
		set -- merge $$options $(@D)/$$experiment.json && build/bin/lcpsim "$$@" && \
		build/bin/lcpsim "$$@" --svg >$(@D)/$$name.svg || exit; \
	done >$@

.PHONY: study
# Each experiment uses every CPU, so they run one at a time.
study: ## Record real programs, and draw our figures beside the thesis's claims
	@tools/setup/packages build study
	@$(SUBMAKE) --silent build/bin/lcpsim $(CPU_WINDOWS) $(GPU_WINDOWS)
	@$(MAKE) -j1 $(STUDY)/study.txt
	@awk '/^[^ ]/ { is_shown = /^mean/ || !/\||^[a-z0-9]+\+/ } is_shown || !NF' $(STUDY)/study.txt
	@printf '\nThese are the means. The charts and all the results are in %s/.\n' $(STUDY)
