// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec_rig.h"
#include "model/config/keys.h"

void codec_rig_init(struct codec_rig *rig, const char *name, unsigned int line_size,
		    const char *settings)
{
	int index = lcp_name_index(lcp_line_codec_name, name);
	struct lcp_config *config = rig_config(settings);

	assert_true(index > 0);
	*rig = (struct codec_rig){ .config = *config };
	lcp_config_free(config);
	rig->config.system.line_size = line_size;
	rig->config.system.check = true;
	lcp_codec_init(&rig->codec, index, &rig->config, &rig->failure);
}

unsigned int codec_rig_measure(struct codec_rig *rig, const u8 *line)
{
	unsigned int size = lcp_codec_measure(&rig->codec, line);

	assert_string_equal(rig->failure.message, "");
	return size;
}

unsigned int codec_rig_pack(struct codec_rig *rig, const u8 *line, u8 *packet)
{
	unsigned int size = lcp_codec_pack(&rig->codec, line, packet);

	assert_string_equal(rig->failure.message, "");
	return size;
}

u8 *codec_rig_ramp(u8 *line, unsigned int width, u64 first, u64 step)
{
	for (unsigned int at = 0; at < LCP_MAX_LINE_SIZE; at += width, first += step)
		lcp_put_le(line + at, first, width);
	return line;
}
