// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Per-CPU buffers. There is one for each CPU that is present, online or not,
 * and each has a lock, so CPU hotplug needs no handling: at worst, CPUs that
 * are plugged in later share.
 */
#include "cpu_buffer.h"

static size_t workspace_size(u32 formats)
{
	return lcp_workspace_size(formats, formats);
}

void *lcp_workspace_alloc(u32 formats)
{
	void *workspace = __vmalloc(workspace_size(formats), GFP_KERNEL | __GFP_NOWARN);

	if (workspace && lcp_workspace_init(workspace, formats, formats)) {
		vfree(workspace);
		return NULL;
	}
	return workspace;
}

void lcp_workspace_free(void *workspace, u32 formats)
{
	kvfree_sensitive(workspace, workspace_size(formats));
}

int lcp_buffers_init(struct lcp_buffers *buffers, const struct lcp_coder *coder)
{
	unsigned int i, count = num_present_cpus();

	buffers->each = kcalloc(count, sizeof(*buffers->each), GFP_KERNEL);
	if (!buffers->each)
		return -ENOMEM;
	buffers->count = count;

	for (i = 0; i < count; i++) {
		struct lcp_buffer *buffer = &buffers->each[i];

		spin_lock_init(&buffer->lock);
		buffer->coder = *coder;
		buffer->formats = LCP_FORMAT_BIT(coder->format);
		buffer->coder.workspace = lcp_workspace_alloc(buffer->formats);
		buffer->object = kmalloc(LCP_PAGE_SIZE, GFP_KERNEL);
		if (!buffer->coder.workspace || !buffer->object)
			return -ENOMEM;
	}
	return 0;
}

static bool fits(const struct lcp_buffer *buffer, u32 formats)
{
	return workspace_size(READ_ONCE(buffer->formats)) == workspace_size(formats);
}

int lcp_buffers_widen(struct lcp_buffers *buffers, enum lcp_format format)
{
	unsigned int i;

	for (i = 0; i < buffers->count; i++) {
		struct lcp_buffer *buffer = &buffers->each[i];
		u32 formats = LCP_FORMAT_BIT(buffer->coder.format) | LCP_FORMAT_BIT(format);
		u32 made_for = formats;
		void *workspace;

		if (fits(buffer, formats))
			continue;
		workspace = lcp_workspace_alloc(formats);
		if (!workspace)
			return -ENOMEM;
		spin_lock(&buffer->lock);
		if (!fits(buffer, formats)) {
			swap(buffer->coder.workspace, workspace);
			made_for = buffer->formats;
			WRITE_ONCE(buffer->formats, formats);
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
			 PAGE_ALIGN(workspace_size(READ_ONCE(buffers->each[i].formats)));
	return bytes;
}

/* Also undoes a failed lcp_buffers_init(). */
void lcp_buffers_destroy(struct lcp_buffers *buffers)
{
	unsigned int i;

	for (i = 0; i < buffers->count; i++) {
		lcp_workspace_free(buffers->each[i].coder.workspace,
				   buffers->each[i].formats);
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
