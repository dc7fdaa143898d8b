// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/lcpN-lines: the device's contents, 64 bytes at a time.
 */
#include <linux/module.h>
#include <linux/pagemap.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "backing/backing.h"
#include "cgroups.h"
#include "compat.h"
#include "failure.h"
#include "frontend.h"
#include "line_device.h"
#include "owner.h"

static int major;
static struct class lines_class = { .name = "lcp-lines" };

/* Each device's struct lcp_frontend, by its minor number */
static struct lcp_frontend *minors[LCP_MAX_DEVICES];
static DEFINE_MUTEX(minors_lock);

/* Swap, a file system and device-mapper each claim the disks that they use. */
static bool is_claimed(struct block_device *bdev)
{
	if (READ_ONCE(bdev->bd_claiming))
		return true;
	/* A claim names its holder before it stops being in progress. */
	smp_rmb();
	return READ_ONCE(bdev->bd_holder);
}

static int write_span(struct lcp_frontend *front, const struct lcp_span *span,
		      struct iov_iter *iter)
{
	int err = -EBUSY, index;

	if (!copy_from_iter_full(span->data, lcp_span_bytes(span), iter))
		return -EFAULT;
	index = srcu_read_lock(&front->line_writers);
	if (!is_claimed(front->disk->part0)) {
		enum lcp_result result = lcp_serve_write(front->store, span, false);

		err = result == LCP_DONE ? 0 : lcp_report_failure(front->store, true, result);
	}
	srcu_read_unlock(&front->line_writers, index);
	return err;
}

static int read_span(struct lcp_frontend *front, const struct lcp_span *span,
		     struct iov_iter *iter)
{
	u64 more_pages = (iov_iter_count(iter) - 1) / LCP_PAGE_SIZE;
	enum lcp_result result = lcp_serve_read(front->store, span, more_pages);

	if (result != LCP_DONE)
		return lcp_report_failure(front->store, false, result);
	if (copy_to_iter(span->data, lcp_span_bytes(span), iter) != lcp_span_bytes(span))
		return -EFAULT;
	return 0;
}

static ssize_t transfer_spans(struct lcp_frontend *front, u64 offset, size_t length,
			      struct iov_iter *iter, bool write)
{
	/* User memory may fault, and so cannot be touched under a cell's lock. */
	void *data = kmalloc(min_t(size_t, length, LCP_PAGE_SIZE), GFP_KERNEL);
	struct lcp_account *account;
	size_t done = 0;
	int err;

	if (!data)
		return -ENOMEM;
	account = write ? lcp_task_account(front->store) : NULL;
	do {
		struct lcp_span span = lcp_span_at(offset + done, length - done);

		span.data = data;
		span.owner = lcp_task_owner();
		span.account = account;
		err = write ? write_span(front, &span, iter) :
			      read_span(front, &span, iter);
		if (!err)
			done += lcp_span_bytes(&span);
		cond_resched();
	} while (!err && done < length && !fatal_signal_pending(current));
	lcp_account_put(&front->store->accounts, account);
	kfree(data);
	return done ?: err;
}

/* Keeps in step with the block device's page cache, as direct I/O does. */
static ssize_t transfer(struct kiocb *iocb, struct iov_iter *iter, bool write)
{
	struct lcp_frontend *front = iocb->ki_filp->private_data;
	struct address_space *cache = lcp_page_cache(front->disk);
	struct lcp_store *store = lcp_frontend_store(front);
	u64 size = store ? lcp_store_bytes(store) : 0;
	size_t length = iov_iter_count(iter);
	u64 offset = iocb->ki_pos;
	ssize_t done;

	if ((offset | length) % LCP_LINE_SIZE)
		return -EINVAL;
	if (!length || offset >= size)
		return length && write ? -ENOSPC : 0;
	if (iocb->ki_flags & IOCB_NOWAIT && (store->backing || cache->nrpages))
		return -EAGAIN;
	length = min_t(u64, length, size - offset);

	done = cache->nrpages ?
	       filemap_write_and_wait_range(cache, offset, offset + length - 1) : 0;
	if (!done)
		done = transfer_spans(front, offset, length, iter, write);
	if (done <= 0)
		return done;
	if (write && cache->nrpages)
		invalidate_inode_pages2_range(cache, offset >> PAGE_SHIFT,
					      (offset + done - 1) >> PAGE_SHIFT);
	iocb->ki_pos += done;
	return done;
}

static ssize_t lines_read_iter(struct kiocb *iocb, struct iov_iter *iter)
{
	return transfer(iocb, iter, false);
}

static ssize_t lines_write_iter(struct kiocb *iocb, struct iov_iter *iter)
{
	struct lcp_frontend *front = iocb->ki_filp->private_data;

	if (bdev_read_only(front->disk->part0))
		return -EPERM;
	return transfer(iocb, iter, true);
}

static loff_t lines_llseek(struct file *file, loff_t offset, int whence)
{
	struct lcp_frontend *front = file->private_data;

	return fixed_size_llseek(file, offset, whence,
				 bdev_nr_bytes(front->disk->part0));
}

/* A user keeps the device from being reset or removed. */
static int add_user(struct lcp_frontend *front)
{
	int err = -ENXIO;

	mutex_lock(&front->disk->open_mutex);
	if (!front->dying) {
		front->line_users++;
		err = 0;
	}
	mutex_unlock(&front->disk->open_mutex);
	return err;
}

static int lines_open(struct inode *inode, struct file *file)
{
	int err;

	/* So that io_uring does the work at once, not in a thread */
	file->f_mode |= FMODE_NOWAIT;
	mutex_lock(&minors_lock);
	file->private_data = minors[iminor(inode)];
	err = file->private_data ? add_user(file->private_data) : -ENXIO;
	mutex_unlock(&minors_lock);
	return err;
}

static int lines_release(struct inode *inode, struct file *file)
{
	struct lcp_frontend *front = file->private_data;

	/* The outer lock keeps the device until the inner one is wholly unlocked. */
	mutex_lock(&minors_lock);
	mutex_lock(&front->disk->open_mutex);
	front->line_users--;
	mutex_unlock(&front->disk->open_mutex);
	mutex_unlock(&minors_lock);
	return 0;
}

static const struct file_operations lines_fops = {
	.owner		= THIS_MODULE,
	.open		= lines_open,
	.release	= lines_release,
	.llseek		= lines_llseek,
	.read_iter	= lines_read_iter,
	.write_iter	= lines_write_iter,
	.fsync		= noop_fsync,
};

/* devtmpfs gives the node to root alone. */
int lcp_lines_add(struct lcp_frontend *front)
{
	struct gendisk *disk = front->disk;
	struct device *node;

	/* Under the lock, so that whoever sees the node arrive can open it */
	mutex_lock(&minors_lock);
	node = device_create(&lines_class, disk_to_dev(disk),
			     MKDEV(major, disk->first_minor), NULL, "%s-lines",
			     disk->disk_name);
	if (!IS_ERR(node))
		minors[disk->first_minor] = front;
	mutex_unlock(&minors_lock);
	return PTR_ERR_OR_ZERO(node);
}

void lcp_lines_remove(struct lcp_frontend *front)
{
	mutex_lock(&minors_lock);
	minors[front->disk->first_minor] = NULL;
	mutex_unlock(&minors_lock);
	device_destroy(&lines_class, MKDEV(major, front->disk->first_minor));
}

int __init lcp_lines_init(void)
{
	int err;

	major = __register_chrdev(0, 0, LCP_MAX_DEVICES, lines_class.name, &lines_fops);
	if (major < 0)
		return major;
	err = class_register(&lines_class);
	if (err)
		__unregister_chrdev(major, 0, LCP_MAX_DEVICES, lines_class.name);
	return err;
}

void lcp_lines_exit(void)
{
	class_unregister(&lines_class);
	__unregister_chrdev(major, 0, LCP_MAX_DEVICES, lines_class.name);
}
