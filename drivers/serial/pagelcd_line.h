/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A D/C or reset line that several panels are wired to.
 */

#ifndef PAGELCD_LINE_H
#define PAGELCD_LINE_H

#include <linux/mutex.h>
#include <linux/of.h>

/* No chip needs its reset held for longer. */
#define PAGELCD_LONGEST_RESET_US	100000

struct device;

/**
 * struct pagelcd_line - a shared line
 * @gpio: requested once, for all its panels
 * @lock: held while @gpio must not change; protects @awake
 * @awake: how many panels need a reset line to stay inactive
 * @entry: in the list of all shared lines, whose lock protects the members from here on
 * @users: how many panels are bound
 * @spec: the line in the device tree
 * @bus: the controller of a D/C line's panels, which is only compared; NULL for reset
 * @supply: the phandle of every panel's power-supply, or 0
 * @pulled_up: a panel has asked for a pull-up
 * @needs_reset: a chip may be harmed if it gets its supply while this line is high
 */
struct pagelcd_line {
	struct gpio_desc *gpio;
	struct mutex lock;	/* nests in nothing of ours */
	unsigned int awake;

	struct list_head entry;
	unsigned int users;
	struct of_phandle_args spec;
	const struct device *bus;
	u32 supply;
	bool pulled_up;
	bool needs_reset;
};

/* These return NULL if no other node names the line. */
struct pagelcd_line *devm_pagelcd_share_dc(struct device *dev);
struct pagelcd_line *devm_pagelcd_share_reset(struct device *dev, bool needs_reset);

int pagelcd_line_set_reset(struct pagelcd_line *line, bool *awake, bool asserted);

#endif
