// SPDX-License-Identifier: GPL-2.0
/*
 * Puts a rig together and takes it apart.
 */

#include <linux/backlight.h>
#include <linux/cleanup.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regulator/driver.h>
#include <linux/spi/spi.h>

#include "rig.h"

static void rig_init_model(struct rig *rig, const struct rig_config *config,
			   struct model_board board)
{
	/* These two properties are the board maker's word that the hardware allows it. */
	board.level_shifter = of_property_present(rig->panel_node, "avant,poll-busy");
	board.works_deselected = of_property_present(rig->panel_node, "avant,interleave");
	board.busy_ns = config->busy_ns ?: board.busy_ns;
	board.bias = config->bias ?: board.bias;

	model_init(&rig->model, &board, rig->wired, rig->node->phandle);
	rig->model.timed = true;
	rig->timed = config->timed;
	rig->lines_take_time = config->tick_ns;
	rig_set_tick(config->tick_ns ?: 1);
}

static int rig_add_panel(struct rig *rig, const struct rig_config *config)
{
	struct platform_device *pdev;
	int ret;

	if (rig->model.board.chip == CHIP_KS0108) {
		pdev = of_platform_device_create(rig->panel_node, NULL, &rig->host->dev);
		rig->panel = pdev ? get_device(&pdev->dev) : NULL;
	} else {
		ret = rig->model.board.address ? rig_add_i2c(rig, config) : rig_add_spi(rig);
		if (ret)
			return ret;

		rig->panel = device_find_any_child(rig->spi ? &rig->spi->dev : &rig->i2c.dev);
	}

	return rig->panel ? 0 : -ENODEV;
}

static int rig_assemble(struct rig *rig, const struct rig_config *config)
{
	const struct model_board *board = model_find_board(config->board);
	int ret;

	ret = rig_add_nodes(rig, config, board);
	if (ret)
		return ret;

	rig_init_model(rig, config, *board);

	/* The kernel makes a device for each new node under the root. */
	rig->host = of_find_device_by_node(rig->node);
	if (!rig->host)
		return -ENODEV;

	return rig_add_gpio(rig, config->sleeps) ?: (config->late ? 0 : rig_add_suppliers(rig)) ?:
	       rig_add_panel(rig, config);
}

/* A driver that refuses the panel is no error here. */
struct rig *rig_create(const struct rig_config *config)
{
	struct rig *rig = kzalloc(sizeof(*rig), GFP_KERNEL);
	int ret;

	if (!rig)
		return ERR_PTR(-ENOMEM);

	spin_lock_init(&rig->lock);
	ret = rig_assemble(rig, config);
	if (ret) {
		rig_destroy(rig);
		return ERR_PTR(ret);
	}

	return rig;
}

void rig_destroy(struct rig *rig)
{
	/* The bus still holds it, and an I2C adapter would wait for it to be let go. */
	put_device(rig->panel);
	if (rig->spi)
		spi_unregister_controller(rig->spi);
	else if (rig->i2c.algo)
		i2c_del_adapter(&rig->i2c);
	else if (rig->panel)
		of_platform_device_destroy(rig->panel, NULL);

	if (!IS_ERR(rig->light))
		backlight_device_unregister(rig->light);
	if (!IS_ERR(rig->supply))
		regulator_unregister(rig->supply);
	if (rig->gpio.gpiodev)
		gpiochip_remove(&rig->gpio);

	platform_device_put(rig->host);
	rig_remove_nodes(rig);
	kfree(rig);
}

void rig_scramble(struct rig *rig)
{
	guard(spinlock)(&rig->lock);
	model_scramble(&rig->model);
}

void rig_look(struct rig *rig, struct model *copy)
{
	guard(spinlock)(&rig->lock);
	*copy = rig->model;
}
