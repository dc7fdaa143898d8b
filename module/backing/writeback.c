// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "repack.h"
#include "writeback.h"

/* The freezer does not wake a task that only a fatal signal may interrupt. */
#define FREEZER_POLL	(HZ / 20)

/* The disk has no dictionaries, so a page that needs one is encoded again. */
static int add_alone(struct lcp_writer *writer, struct lcp_batch_item *item,
		     struct lcp_buffer *buffer)
{
	struct lcp_span span = lcp_whole_page(item->page, buffer->object);
	int err = lcp_entry_decode(writer->store, &item->entry, buffer, &span);
	struct lcp_desc *desc = &item->entry.desc;
	struct lcp_coder coder = buffer->coder;

	if (err)
		return err;
	*desc = (struct lcp_desc) { .size = LCP_PAGE_SIZE, .encoding = LCP_ENC_RAW };
	coder.format = LCP_FORMAT_LCPZ_DENSE;
	if (writer->store->backing->settings->compressed)
		lcp_page_encode(&coder, buffer->object, desc, buffer->object);
	return lcp_writer_pack(writer, item, buffer->object, buffer);
}

static int add_as_it_is(struct lcp_writer *writer, struct lcp_batch_item *item,
			struct lcp_buffer *buffer)
{
	const void *object = lcp_entry_map(writer->store, &item->entry);
	int err = lcp_writer_pack(writer, item, object, buffer);

	lcp_entry_unmap(writer->store, &item->entry, object);
	return err;
}

/* Claims the cell, if the page goes into the batch. */
static int add_page(struct lcp_writer *writer, struct lcp_cell *cell)
{
	struct lcp_store *store = writer->store;
	struct lcp_batch_item item = { .page = cell - store->cells };
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	int err;

	lcp_cell_get(cell, &item.entry);
	err = item.entry.desc.encoding == LCP_ENC_LEARNED ? add_alone(writer, &item, buffer) :
							    add_as_it_is(writer, &item, buffer);
	lcp_buffer_put(buffer);
	if (!err)
		lcp_cell_claim(cell);
	return err;
}

int lcp_writeback_batch(struct lcp_writer *writer, struct lcp_scan *scan, s64 *wanted)
{
	struct lcp_cell *cell;
	unsigned int gain;
	int err = 0;

	lcp_writer_open(writer);
	while (!err && *wanted > 0 && (cell = lcp_scan_next(writer->store, scan))) {
		lcp_cell_lock(cell);
		gain = lcp_scan_gain(scan, cell);
		if (gain)
			err = add_page(writer, cell);
		lcp_cell_unlock(cell);
		if (!err)
			*wanted -= gain;
		/* One page that cannot be read must not keep the rest in RAM. */
		if (err == -EILSEQ)
			err = 0;
		else if (err)
			scan->next--;
		cond_resched();
	}
	lcp_writer_send(writer);
	if (err == -EAGAIN || (err == -ENOSPC && lcp_repack(writer->store)))
		err = 0;
	return READ_ONCE(writer->err) ?: err;
}

static int write_range(struct lcp_writeback_job *job, const struct lcp_page_range *range)
{
	struct lcp_scan *scan = &job->scan;
	s64 wanted = S64_MAX;
	int err = 0;

	scan->next = range->first;
	scan->end = range->end;
	while (!err && scan->next < scan->end)
		err = READ_ONCE(job->abandoned) ? -ECANCELED :
		      lcp_writeback_batch(&job->writer, scan, &wanted);
	return err;
}

static void run_job(struct work_struct *work)
{
	struct lcp_writeback_job *job = container_of(work, struct lcp_writeback_job, work);
	unsigned int i;
	int err = 0;

	for (i = 0; !err && i < job->nr_ranges; i++)
		err = write_range(job, &job->ranges[i]);
	job->err = lcp_writer_drain(&job->writer) ?: err;
	lcp_pool_compact(&job->writer.store->pool);
	complete(&job->done);
	lcp_writeback_job_put(job);
}

int lcp_writeback_job_run(struct lcp_writeback_job *job)
{
	struct lcp_store *store = job->writer.store;
	int err;

	kref_get(&job->users);
	queue_work(store->backing->writeback_queue, &job->work);
	while (wait_for_completion_killable_timeout(&job->done, FREEZER_POLL) <= 0) {
		err = lcp_scan_check(store);
		if (err) {
			WRITE_ONCE(job->abandoned, true);
			return err;
		}
	}
	return job->err;
}

struct lcp_writeback_job *lcp_writeback_job_alloc(struct lcp_store *store,
						  unsigned int max_ranges)
{
	struct lcp_writeback_job *job;

	job = kzalloc(struct_size(job, ranges, max_ranges), GFP_KERNEL);
	if (!job)
		return NULL;
	job->scan = lcp_scan_all(store);
	kref_init(&job->users);
	INIT_WORK(&job->work, run_job);
	job->writer.store = store;
	job->writer.commit = lcp_commit_move;
	init_completion(&job->done);
	return job;
}

static void free_job(struct kref *users)
{
	kfree(container_of(users, struct lcp_writeback_job, users));
}

void lcp_writeback_job_put(struct lcp_writeback_job *job)
{
	kref_put(&job->users, free_job);
}
