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
u64 rig_timestamp(void);
void rig_set_tick(u32 ns);
void rig_spin(u64 ns);
void rig_sleep(u64 ns);

#undef ndelay
#define ndelay(ns) rig_spin(ns)
#define fsleep(us) rig_sleep((u64)(us) * NSEC_PER_USEC)

#ifdef VIRTUAL_TIMESTAMPS
#define ktime_get_ns() rig_timestamp()
#endif

#endif
