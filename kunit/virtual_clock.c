// SPDX-License-Identifier: GPL-2.0
/*
 * A module of its own, since the drivers need it and the tests need the drivers.
 */

#include <linux/module.h>

#include "virtual_clock.h"

static atomic64_t rig_now = ATOMIC64_INIT(NSEC_PER_SEC);

u64 rig_clock(void)
{
	return atomic64_read(&rig_now);
}
EXPORT_SYMBOL_GPL(rig_clock);

void rig_spin(u64 ns)
{
	WARN_ONCE(!preemptible(), "spinning with interrupts or preemption off\n");
	atomic64_add(ns, &rig_now);
}
EXPORT_SYMBOL_GPL(rig_spin);

void rig_sleep(u64 ns)
{
	might_sleep();
	atomic64_add(ns, &rig_now);
}
EXPORT_SYMBOL_GPL(rig_sleep);

MODULE_DESCRIPTION("Virtual clock for testing pagelcd");
MODULE_LICENSE("GPL");
