// SPDX-License-Identifier: GPL-2.0
/*
 * Linked into the core, since the drivers need it and the tests need the drivers.
 */

#include <linux/export.h>
#include <linux/math64.h>

#include "virtual_clock.h"

static atomic64_t rig_now = ATOMIC64_INIT(NSEC_PER_SEC);
static u32 rig_tick_ns = 1;

u64 rig_clock(void)
{
	return atomic64_read(&rig_now);
}
EXPORT_SYMBOL_GPL(rig_clock);

void rig_set_tick(u32 ns)
{
	rig_tick_ns = ns;
}
EXPORT_SYMBOL_GPL(rig_set_tick);

/* The time as the drivers read it */
u64 rig_timestamp(void)
{
	u64 now = rig_clock();

	return now - now % rig_tick_ns;
}
EXPORT_SYMBOL_GPL(rig_timestamp);

/* A delay counts ticks, so the first may be all but over. */
void rig_spin(u64 ns)
{
	WARN_ONCE(preempt_count() || irqs_disabled(), "spinning with interrupts or preemption off\n");
	atomic64_add(roundup(ns, rig_tick_ns) - rig_clock() % rig_tick_ns, &rig_now);
}
EXPORT_SYMBOL_GPL(rig_spin);

void rig_sleep(u64 ns)
{
	might_sleep();
	atomic64_add(ns, &rig_now);
}
EXPORT_SYMBOL_GPL(rig_sleep);
