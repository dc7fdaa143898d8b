// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "common/cli.h"
#include "pace.h"

#define SOCKET_TYPE	(SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC)

/* Abstract, so that a capture that is killed leaves nothing behind */
static struct sockaddr_un address_of(const struct device *device)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct stat root = { 0 };

	stat(sysfs_root(), &root);
	snprintf(address.sun_path + 1, sizeof(address.sun_path) - 1,
		 "lcpctl/capture/%ju:%ju/%s", (uintmax_t)root.st_dev,
		 (uintmax_t)root.st_ino, device->name);
	return address;
}

void capture_pace_listen(struct capture_pace *pace, const struct device *device)
{
	struct sockaddr_un address = address_of(device);
	char kib[ATTRIBUTE_SIZE];

	sysfs_read(kib, "module/lcp/parameters/capture_buffer_kb");
	pace->buffer_bytes = strtoul(kib, NULL, 10) << 10;
	pace->listener = socket(AF_UNIX, SOCKET_TYPE, 0);
	if (pace->listener >= 0 &&
	    !bind(pace->listener, (struct sockaddr *)&address, sizeof(address)) &&
	    !listen(pace->listener, SOMAXCONN))
		return;
	cli_warn("'lcpctl play' will not wait for this capture: %m");
	if (pace->listener >= 0)
		close(pace->listener);
	pace->listener = -1;
}

void capture_pace_answer(const struct capture_pace *pace)
{
	int fd = accept4(pace->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return;
	send(fd, &pace->buffer_bytes, sizeof(pace->buffer_bytes), MSG_NOSIGNAL);
	close(fd);
}

/* Anyone may take an abstract name, and could then keep us waiting for ever. */
static bool is_own(int fd)
{
	struct ucred peer;
	socklen_t size = sizeof(peer);

	return !getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) &&
	       (!peer.uid || peer.uid == geteuid());
}

size_t capture_pace_wait(const struct device *device)
{
	struct pollfd answer = { .fd = socket(AF_UNIX, SOCKET_TYPE, 0), .events = POLLIN };
	struct sockaddr_un address = address_of(device);
	size_t bytes = 0;

	if (answer.fd < 0)
		return MIN_CAPTURE_BUFFER;
	if (!connect(answer.fd, (struct sockaddr *)&address, sizeof(address)) &&
	    is_own(answer.fd) && poll(&answer, 1, -1) > 0)
		recv(answer.fd, &bytes, sizeof(bytes), 0);
	close(answer.fd);
	return bytes > MIN_CAPTURE_BUFFER ? bytes : MIN_CAPTURE_BUFFER;
}
