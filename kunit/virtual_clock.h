/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Forced into the drivers' files in the test build. A delay then moves the
 * models' clock and nothing else does, so a GPIO write takes no time at all.
 */

#ifndef VIRTUAL_CLOCK_H
#define VIRTUAL_CLOCK_H

#include <linux/delay.h>
#include <linux/timekeeping.h>

u64 rig_clock(void);
void rig_spin(u64 ns);
void rig_sleep(u64 ns);

#undef ndelay
#define ndelay(ns) rig_spin(ns)
#define fsleep(us) rig_sleep((u64)(us) * NSEC_PER_USEC)

#ifdef VIRTUAL_TIMESTAMPS
#define ktime_get_ns() rig_clock()
#endif

#endif
