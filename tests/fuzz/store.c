// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The driver's store keeps its laws (tests/unit/store_laws.c), whatever it is asked.
 *
 * Input: four bytes of settings, and then three for each operation.
 */
#include "../unit/store_rig.h"

#define HEADER	4
#define STEP	3

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct store_rig rig;

	if (size < HEADER)
		return 0;
	rig_open(&rig, &(struct rig_setup){
		/* Mostly the formats that share */
		.format = data[0] & 8 ? data[0] % 8 : LCP_FORMAT_LCPZ + data[0] % 2,
		.classes = data[0] >= 224,
		.share = data[1] % 3,
		.recompress_after = data[1] / 3 % 3,
		.raw_writeback = data[1] >= 224,
		.pages = 8 + data[2] % 8 * 8,
		.limit_kib = data[2] / 8 * 8,
		.disk_blocks = data[3] & 1 ? 2 + data[3] / 4 : 0,
	});
	for (size_t at = HEADER; at + STEP <= size; at += STEP)
		rig_step(&rig, lcp_get_le(data + at, STEP));
	rig_close(&rig);
	return 0;
}
