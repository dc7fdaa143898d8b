# SPDX-License-Identifier: GPL-2.0 OR MIT

.PHONY: bench bench-vm
bench: ## Measure the formats natively, then the device beside zram in a VM
	@$(MAKE) bench-native
	@$(MAKE) bench-vm

# Of the stock kernels, only 6.1 has all three of zram's usual algorithms.
bench-vm: corpus ## Only the VM's half (PARTS="capacity speed backing working-set")
	@tools/setup/packages build test vm demo
	@TUNED='$(CORPUS_TUNED)' HELD_OUT='$(CORPUS_HELD_OUT)' tools/vmbench/run \
		$(if $(filter file,$(origin KERNEL)),6.1,$(KERNEL)) $(PARTS)
