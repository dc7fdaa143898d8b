// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "capture_stream.h"
#include "capture/abi.h"

static void use_up(struct capture_stream *stream, size_t size)
{
	stream->size -= size;
	memmove(stream->bytes, stream->bytes + size, stream->size);
}

int capture_stream_header(struct capture_stream *stream,
			  struct lcp_trace_info *info)
{
	struct lcp_capture_header header;

	if (stream->size < sizeof(header))
		return -EAGAIN;
	memcpy(&header, stream->bytes, sizeof(header));
	if (header.magic != LCP_CAPTURE_MAGIC ||
	    header.version != LCP_CAPTURE_VERSION)
		return -EPROTO;
	use_up(stream, sizeof(header));

	*info = (struct lcp_trace_info){
		.source = LCP_SOURCE_CAPTURE,
		.has_data = true,
		.md_cache_entries = header.md_cache_entries,
	};
	memcpy(info->format, header.format, sizeof(info->format) - 1);
	memcpy(info->size_classes, header.size_classes,
	       sizeof(info->size_classes) - 1);
	return 0;
}

static bool to_event(const u8 *bytes, struct lcp_event *event)
{
	static const u8 types[] = {
		[LCP_CAPTURE_LOAD] = LCP_EVENT_LOAD,
		[LCP_CAPTURE_STORE] = LCP_EVENT_STORE,
		[LCP_CAPTURE_FREE] = LCP_EVENT_FREE,
		[LCP_CAPTURE_CONTENTS] = LCP_EVENT_CONTENTS,
		[LCP_CAPTURE_GAP] = LCP_EVENT_GAP,
	};
	struct lcp_capture_record record;

	memcpy(&record, bytes, sizeof(record));
	if (!record.type || record.type >= ARRAY_SIZE(types) ||
	    record.length > LCP_PAGE_SIZE)
		return false;
	*event = (struct lcp_event){
		.address = record.offset,
		.clock = record.time_ns,
		.data = bytes + sizeof(record),
		.size = record.type == LCP_CAPTURE_GAP ? 0 : record.length,
		.type = types[record.type],
	};
	return true;
}

int capture_stream_records(struct capture_stream *stream,
			   struct lcp_writer *writer)
{
	size_t at = 0;

	while (stream->size - at >= sizeof(struct lcp_capture_record)) {
		struct lcp_event event;
		size_t size;
		int err;

		if (!to_event(stream->bytes + at, &event))
			return -EPROTO;
		size = sizeof(struct lcp_capture_record) +
		       event_data_bytes(true, event.type, event.size);
		if (stream->size - at < size)
			break;
		err = lcp_writer_add(writer, &event);
		if (err)
			return err;
		if (event.type == LCP_EVENT_GAP)
			stream->lost += event.address;
		else
			stream->records++;
		at += size;
	}
	use_up(stream, at);
	return 0;
}
