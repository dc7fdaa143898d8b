/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A size that is worked out from this machine's RAM: "min(50%, 8G)", or as
 * zram-generator has it, "min(ram / 2, 4096)".
 */
#ifndef LCPCTL_SETUP_SIZE_H
#define LCPCTL_SETUP_SIZE_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Takes what parse_bytes() does, "ram", + - * /, brackets, min() and max(). A
 * size without a unit is in MiB if "ram" occurs, and otherwise in bytes.
 */
bool parse_size(const char *text, uint64_t *bytes);

#endif /* LCPCTL_SETUP_SIZE_H */
