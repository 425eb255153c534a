/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A rig is a model behind a fake GPIO chip, SPI controller or I2C adapter,
 * regulator and backlight, with a device tree node for the real driver to probe.
 */

#ifndef RIG_H
#define RIG_H

#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/spinlock.h>

#include "model.h"
#include "virtual_clock.h"

/**
 * struct rig_config - a panel to build
 * @board: the model's name
 * @compatible: the node's compatible
 * @properties: words that change the usual wiring: "NAME", "-NAME", "NAME=TEXT",
 *	"NAME=1,2", "NAME=&" for the rig's supply or backlight, and
 *	"NAME-gpios=PIN,!PIN" with "!" for active low
 * @busy_ns: the model's busy time, if not the usual one
 * @bias: the model's bias, likewise
 * @tick_ns: the host's clock counts in these steps, and a line takes a varying time to write
 * @max_message: the I2C adapter sends no more bytes at once; 0 for any number
 * @undeclared: it does not say so, and refuses more with -EINVAL
 * @smbus: it has only the SMBus commands
 * @mangles: it can ignore a missing acknowledge
 * @never_acks: the board gives none
 * @sleeps: the GPIO chip sleeps, as an expander does
 * @timed: SPI and I2C sleep for the wire's time
 * @late: the supply and backlight wait for rig_add_suppliers()
 */
struct rig_config {
	const char *board;
	const char *compatible;
	const char *properties;
	int busy_ns;
	int bias;
	int tick_ns;
	int max_message;
	bool undeclared;
	bool smbus;
	bool mangles;
	bool never_acks;
	bool sleeps;
	bool timed;
	bool late;
};

#define RIG_SUPPLIED	"power-supply=& backlight=& "
#define RIG_POLLED	"rw-gpios=rw avant,poll-busy "

struct rig {
	spinlock_t lock;	/* protects the model and the counters */
	struct model model;
	unsigned int operations;	/* transfers, line writes and switchings */
	unsigned int idle_writes;	/* of a line to the level it had */
	unsigned int longest_message;	/* on I2C */
	unsigned int refuses_over;	/* a longer one, unless this is 0 */
	unsigned int stray_messages;	/* to another address */
	unsigned int fail_from, fail_to;
	unsigned int stall_ms;	/* the next transfer or strobe stops halfway for this long */
	bool stalled;		/* and is doing so */
	bool timed;
	bool only_bus_fails;
	bool lines_take_time;
	bool mangles, never_acks;

	struct of_changeset host_changes, changes;
	struct device_node *node, *panel_node;
	u32 wired;

	struct platform_device *host;
	struct gpio_chip gpio;
	struct spi_controller *spi;
	struct i2c_adapter i2c;
	struct i2c_adapter_quirks quirks;
	struct regulator_dev *supply;
	struct backlight_device *light;
	struct device *panel;
};

struct rig *rig_create(const struct rig_config *config);
void rig_destroy(struct rig *rig);
int rig_add_suppliers(struct rig *rig);
void rig_fail(struct rig *rig, unsigned int after, unsigned int count);
void rig_scramble(struct rig *rig);
void rig_look(struct rig *rig, struct model *copy);

/* Between the rig's own files */
int rig_add_nodes(struct rig *rig, const struct rig_config *config,
		  const struct model_board *board);
void rig_remove_nodes(struct rig *rig);
int rig_add_gpio(struct rig *rig, bool sleeps);
int rig_add_spi(struct rig *rig);
int rig_add_i2c(struct rig *rig, const struct rig_config *config);

#endif
