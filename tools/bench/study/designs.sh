# shellcheck shell=bash disable=SC2034
# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# The designs that figures.tsv names, as options of lcpsim compare.

bus=gpu,link.codec=bdi-fpc,onchip.codec=cpack
ec=link.ec=ec2,onchip.ec=ec2

mix_designs=(-p 'bdi-cache,lcp-bdi')
designs=(-p 'bdi-cache,lcp-bdi,fpc-memory,srrip,camp,v-way,g-camp,bdi-both,bpc-cache,compresso'
	-d 'short-transfers:bdi-lcp,link.codec=bdi-fpc'
	-d "compressed-bus:$bus" -d "ec2:$bus,$ec"
	# The thesis's plain DRAM bus already compresses zero lines.
	-d "plain-bus:$bus,link.codec=zca,onchip.codec=none")
for memory in zpc lcp-fpc lcp mxt lz lcpx; do
	designs+=(-d "$memory:baseline,memory.design=$memory")
done

# Each changes one thing, to measure why a figure differs from the thesis's.
variants=(-p bdi-lcp -d 'double:baseline,llc.size=4M' -d 'more-tags:bdi-cache,llc.tags=4'
	-d 'mve:camp,llc.policy=mve' -d 'sip:camp,llc.policy=sip'
	-d 'g-mve:g-camp,llc.policy=g-mve' -d 'g-sip:g-camp,llc.policy=g-sip'
	-d 'ages-all:g-camp,llc.policy=g-mve,llc.gmve_ageing=weighed'
	-d 'fine:lcp-bdi,memory.size_classes=fine' -d 'single:lcp-bdi,memory.fetch=single'
	-d "hamming:$bus,link.toggle=hamming" -d "hamming-ec2:$bus,$ec,link.toggle=hamming"
	-d "hamming-plain:$bus,link.codec=zca,onchip.codec=none,link.toggle=hamming")
