/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_DEVICES_H
#define LCP_CONTROL_DEVICES_H

int lcp_devices_init(unsigned int nr_devices);
void lcp_devices_exit(void);

#endif /* LCP_CONTROL_DEVICES_H */
