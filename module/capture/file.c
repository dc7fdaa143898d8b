// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs lcp/lcpN/capture. abi.h describes what it gives.
 */
#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "backing/backing.h"
#include "file.h"
#include "frontend/frontend.h"
#include "store/ring.h"

struct reader {
	struct lcp_frontend *front;
	struct lcp_capture *capture;
	struct mutex lock;	/* guards the rest, and draining the ring */
	u64 next_page;		/* how far the walk of old contents has come */
	bool stop_wanted;
	bool stopped;
};

static bool walking(const struct reader *reader)
{
	return READ_ONCE(reader->next_page) < reader->capture->store->nr_pages;
}

static bool readable(struct reader *reader)
{
	return !kfifo_is_empty(&reader->capture->ring) || walking(reader) ||
	       READ_ONCE(reader->stopped);
}

/* A stop waits for the walk, so that the stream shows every page. */
static void stop_if_due(struct reader *reader)
{
	if (!reader->stop_wanted || reader->stopped || walking(reader))
		return;
	lcp_capture_stop(reader->capture);
	WRITE_ONCE(reader->stopped, true);
	wake_up_interruptible(&reader->capture->readable);
}

/* Announces what the device already held, leaving most room for live traffic. */
static void walk(struct reader *reader)
{
	struct lcp_capture *capture = reader->capture;
	struct lcp_store *store = capture->store;

	while (walking(reader) &&
	       kfifo_len(&capture->ring) < kfifo_size(&capture->ring) / 8) {
		u64 page = reader->next_page;

		if (lcp_cell_tier(&store->cells[page]) != LCP_TIER_NONE &&
		    lcp_capture_needs_contents(store, page))
			lcp_serve_capture(store, page);
		WRITE_ONCE(reader->next_page, page + 1);
		cond_resched();
	}
	stop_if_due(reader);
}

static ssize_t capture_read(struct file *file, char __user *buf, size_t size,
			    loff_t *pos)
{
	struct reader *reader = file->private_data;
	struct lcp_capture *capture = reader->capture;
	unsigned int copied;
	bool stopped;
	int err;

	for (;;) {
		if (mutex_lock_interruptible(&reader->lock))
			return -ERESTARTSYS;
		walk(reader);
		stopped = reader->stopped;
		err = kfifo_to_user(&capture->ring, buf, size, &copied);
		mutex_unlock(&reader->lock);

		if (copied)
			return copied;
		if (err || stopped || !size)
			return err;
		if (file->f_flags & O_NONBLOCK)
			return -EAGAIN;
		if (wait_event_interruptible(capture->readable, readable(reader)))
			return -ERESTARTSYS;
	}
}

static ssize_t capture_write(struct file *file, const char __user *buf,
			     size_t size, loff_t *pos)
{
	struct reader *reader = file->private_data;
	char word[8] = "";

	if (size >= sizeof(word))
		return -EINVAL;
	if (copy_from_user(word, buf, size))
		return -EFAULT;
	if (!sysfs_streq(word, "stop"))
		return -EINVAL;

	mutex_lock(&reader->lock);
	reader->stop_wanted = true;
	stop_if_due(reader);
	mutex_unlock(&reader->lock);
	return size;
}

static __poll_t capture_poll(struct file *file, poll_table *table)
{
	struct reader *reader = file->private_data;

	poll_wait(file, &reader->capture->readable, table);
	/* Pairs with wq_has_sleeper() in wake_reader(). */
	smp_mb();
	return EPOLLOUT | (readable(reader) ? EPOLLIN | EPOLLRDNORM : 0);
}

/* A capture keeps the device from being reset or removed. */
static int claim(struct lcp_frontend *front)
{
	int err = 0;

	mutex_lock(&front->disk->open_mutex);
	if (!lcp_frontend_store(front))
		err = -ENXIO;
	else if (front->captured)
		err = -EBUSY;
	else
		front->captured = true;
	mutex_unlock(&front->disk->open_mutex);
	return err;
}

static void unclaim(struct lcp_frontend *front)
{
	/* The device may be removed before the lock is wholly unlocked. */
	struct gendisk *disk = dev_to_disk(get_device(disk_to_dev(front->disk)));

	mutex_lock(&disk->open_mutex);
	front->captured = false;
	mutex_unlock(&disk->open_mutex);
	put_device(disk_to_dev(disk));
}

static int start(struct reader *reader)
{
	int err = claim(reader->front);

	if (err)
		return err;
	reader->capture = lcp_capture_start(reader->front->store);
	if (reader->capture)
		return 0;
	unclaim(reader->front);
	return -ENOMEM;
}

static int capture_open(struct inode *inode, struct file *file)
{
	struct lcp_frontend *front = inode->i_private;
	struct reader *reader;
	int err;

	/* The stream holds other users' memory, whatever the file's mode. */
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	reader = kzalloc(sizeof(*reader), GFP_KERNEL);
	if (!reader)
		return -ENOMEM;
	reader->front = front;
	mutex_init(&reader->lock);

	err = start(reader);
	if (err) {
		kfree(reader);
		return err;
	}
	file->private_data = reader;
	return stream_open(inode, file);
}

static int capture_release(struct inode *inode, struct file *file)
{
	struct reader *reader = file->private_data;

	if (!reader->stopped)
		lcp_capture_stop(reader->capture);
	lcp_capture_free(reader->capture);

	unclaim(reader->front);
	kfree(reader);
	return 0;
}

const struct file_operations lcp_capture_fops = {
	.owner		= THIS_MODULE,
	.open		= capture_open,
	.read		= capture_read,
	.write		= capture_write,
	.poll		= capture_poll,
	.release	= capture_release,
};
