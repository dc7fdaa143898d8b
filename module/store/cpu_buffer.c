// SPDX-License-Identifier: GPL-2.0
/*
 * Per-CPU buffers. There is one for each CPU that is present, online or not,
 * and each has a lock, so CPU hotplug needs no handling: at worst, CPUs that
 * are plugged in later share.
 */
#include <linux/cpumask.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/vmalloc.h>

#include "cpu_buffer.h"

static size_t workspace_size(enum lcp_format format)
{
	return lcp_workspace_size(format, format);
}

void *lcp_workspace_alloc(enum lcp_format format)
{
	void *workspace = __vmalloc(workspace_size(format), GFP_KERNEL | __GFP_NOWARN);

	if (workspace && lcp_workspace_init(workspace, format, format)) {
		vfree(workspace);
		return NULL;
	}
	return workspace;
}

void lcp_workspace_free(void *workspace, enum lcp_format format)
{
	kvfree_sensitive(workspace, workspace_size(format));
}

int lcp_buffers_init(struct lcp_buffers *buffers, const struct lcp_codec *codec)
{
	unsigned int i, count = num_present_cpus();

	buffers->each = kcalloc(count, sizeof(*buffers->each), GFP_KERNEL);
	if (!buffers->each)
		return -ENOMEM;
	buffers->count = count;

	for (i = 0; i < count; i++) {
		struct lcp_buffer *buffer = &buffers->each[i];

		spin_lock_init(&buffer->lock);
		buffer->codec = *codec;
		buffer->codec.workspace = lcp_workspace_alloc(codec->format);
		buffer->widest = codec->format;
		buffer->object = kmalloc(LCP_PAGE_SIZE, GFP_KERNEL);
		if (!buffer->codec.workspace || !buffer->object)
			return -ENOMEM;
	}
	return 0;
}

static bool fits(const struct lcp_buffer *buffer, enum lcp_format format)
{
	return READ_ONCE(buffer->widest) >= format;
}

int lcp_buffers_widen(struct lcp_buffers *buffers, enum lcp_format format)
{
	unsigned int i;

	for (i = 0; i < buffers->count; i++) {
		struct lcp_buffer *buffer = &buffers->each[i];
		enum lcp_format made_for = format;
		void *workspace;

		if (fits(buffer, format))
			continue;
		workspace = lcp_workspace_alloc(format);
		if (!workspace)
			return -ENOMEM;
		spin_lock(&buffer->lock);
		if (!fits(buffer, format)) {
			swap(buffer->codec.workspace, workspace);
			made_for = buffer->widest;
			WRITE_ONCE(buffer->widest, format);
		}
		spin_unlock(&buffer->lock);
		lcp_workspace_free(workspace, made_for);
	}
	return 0;
}

u64 lcp_buffers_ram_bytes(const struct lcp_buffers *buffers)
{
	unsigned int i;
	u64 bytes = 0;

	for (i = 0; i < buffers->count; i++)
		bytes += sizeof(struct lcp_buffer) + LCP_PAGE_SIZE +
			 PAGE_ALIGN(workspace_size(READ_ONCE(buffers->each[i].widest)));
	return bytes;
}

/* Also undoes a failed lcp_buffers_init(). */
void lcp_buffers_destroy(struct lcp_buffers *buffers)
{
	unsigned int i;

	for (i = 0; i < buffers->count; i++) {
		lcp_workspace_free(buffers->each[i].codec.workspace,
				   buffers->each[i].widest);
		kfree_sensitive(buffers->each[i].object);
	}
	kfree(buffers->each);
}

struct lcp_buffer *lcp_buffer_get(struct lcp_buffers *buffers)
	__acquires(buffer)
{
	struct lcp_buffer *buffer;

	buffer = &buffers->each[get_cpu() % buffers->count];
	spin_lock(&buffer->lock);
	return buffer;
}

void lcp_buffer_put(struct lcp_buffer *buffer)
	__releases(buffer)
{
	spin_unlock(&buffer->lock);
	put_cpu();
}
