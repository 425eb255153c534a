// SPDX-License-Identifier: GPL-2.0
/*
 * The order in which supply, reset, display and backlight go on and off.
 */

#include <linux/backlight.h>
#include <linux/delay.h>
#include <linux/regulator/consumer.h>

#include "pagelcd_core.h"

#define PAGELCD_SUPPLY_SETTLE_US	1000U

static int pagelcd_set_reset(struct pagelcd *lcd, bool asserted)
{
	if (lcd->config.set_reset)
		return lcd->config.set_reset(lcd->config.chip, asserted);

	return pagelcd_gpiod_set(lcd->power.reset, asserted);
}

static int pagelcd_reset_chip(struct pagelcd *lcd)
{
	int ret;

	ret = pagelcd_set_reset(lcd, true);
	if (ret)
		return ret;

	fsleep(max(lcd->config.reset_low_us, PAGELCD_SUPPLY_SETTLE_US));

	ret = pagelcd_set_reset(lcd, false);
	if (ret)
		return ret;

	fsleep(lcd->config.reset_us);

	return 0;
}

/* Enable the supply unless it is on already, and reset the chip. */
static int pagelcd_power_on(struct pagelcd *lcd)
{
	int ret;

	if (lcd->power.state == PAGELCD_OFF && lcd->power.supply) {
		ret = regulator_enable(lcd->power.supply);
		if (ret)
			return pagelcd_fail(lcd->drm.dev, ret, "cannot enable power-supply");
	}
	lcd->power.state = PAGELCD_POWERED;
	lcd->power.failed_offs = 0;

	return pagelcd_reset_chip(lcd);
}

/* Returns whether the chip has to be set up from its reset. */
bool pagelcd_power_is_cold(const struct pagelcd *lcd)
{
	return lcd->power.state == PAGELCD_OFF || lcd->power.state == PAGELCD_POWERED;
}

/* Power the chip if needed, and set its registers. A display that is on stays on. */
int pagelcd_power_prepare(struct pagelcd *lcd)
{
	bool cold = pagelcd_power_is_cold(lcd);
	int ret;

	if (cold) {
		ret = pagelcd_power_on(lcd);
		if (ret)
			return ret;
	}

	ret = lcd->config.ops->prepare(lcd->config.chip, cold);
	if (!ret)
		lcd->power.state = PAGELCD_UNSURE;

	return ret;
}

/* After an error, registers and RAM may hold anything. */
void pagelcd_mark_needs_resync(struct pagelcd *lcd)
{
	if (lcd->power.state == PAGELCD_SHOWING)
		lcd->power.state = PAGELCD_UNSURE;
}

/* A failed regulator_disable() keeps the reference, so the state must not change. */
static int pagelcd_power_cut(struct pagelcd *lcd)
{
	int ret;

	if (lcd->power.supply) {
		fsleep(lcd->config.discharge_us);
		ret = regulator_disable(lcd->power.supply);
		if (ret)
			return pagelcd_fail(lcd->drm.dev, ret, "cannot disable power-supply");
	}
	lcd->power.state = PAGELCD_OFF;

	return 0;
}

static int pagelcd_set_backlight(struct pagelcd *lcd, bool lit)
{
	struct pagelcd_power *power = &lcd->power;
	int ret;

	if (power->lit == lit)
		return 0;

	ret = lit ? backlight_enable(power->backlight) : backlight_disable(power->backlight);
	if (ret)
		return pagelcd_fail(lcd->drm.dev, ret, "cannot switch the backlight");

	power->lit = lit;

	return 0;
}

/* Call this once the RAM holds the picture. The display goes on before the backlight. */
int pagelcd_power_show(struct pagelcd *lcd)
{
	int ret;

	ret = lcd->config.ops->show(lcd->config.chip) ?: pagelcd_set_backlight(lcd, true);
	if (ret)
		return ret;

	lcd->power.state = PAGELCD_SHOWING;

	return 0;
}

int pagelcd_power_off(struct pagelcd *lcd)
{
	struct pagelcd_power *power = &lcd->power;
	int light, off = 0, reset;

	if (power->kept)
		return 0;

	/* Each step is worth trying even if the one before it failed. */
	light = pagelcd_set_backlight(lcd, false);
	if (power->state == PAGELCD_OFF)
		return light;

	/* An earlier try may have left the chip in reset, where it takes no command. */
	if (power->state == PAGELCD_POWERED)
		off = pagelcd_reset_chip(lcd);
	if (!off)
		off = lcd->config.ops->power_off(lcd->config.chip);

	power->state = PAGELCD_POWERED;
	reset = pagelcd_set_reset(lcd, true);
	if (!light && !off && !reset)
		return pagelcd_power_cut(lcd);

	/* A chip that cannot be reached must not keep its supply for ever. */
	if (power->supply && ++power->failed_offs >= PAGELCD_STOP_TRIES)
		pagelcd_power_cut(lcd);

	return light ?: off ?: reset;
}

/* A bus controller may unbind the panel as it shuts down. The display must stay on then. */
void pagelcd_power_keep(struct pagelcd *lcd)
{
	lcd->power.kept = true;
}

/* regulator_put() warns if the supply is still on, as that of a kept panel is. */
static void pagelcd_put_supply(void *data)
{
	struct pagelcd_power *power = data;

	if (!power->kept)
		regulator_put(power->supply);
}

/* A supply that we cannot switch may go off with the machine, so let the display discharge. */
void pagelcd_power_await_discharge(struct pagelcd *lcd)
{
	if (!lcd->power.supply)
		fsleep(lcd->config.discharge_us);
}

int pagelcd_power_init(struct pagelcd *lcd)
{
	struct pagelcd_power *power = &lcd->power;
	struct device *dev = lcd->drm.dev;
	int ret;

	power->supply = regulator_get_optional(dev, "power");
	if (power->supply == ERR_PTR(-ENODEV))
		power->supply = NULL;
	if (IS_ERR(power->supply))
		return dev_err_probe(dev, PTR_ERR(power->supply), "cannot get power-supply\n");

	ret = devm_add_action_or_reset(dev, pagelcd_put_supply, power);
	if (ret)
		return ret;

	power->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(power->backlight))
		return dev_err_probe(dev, PTR_ERR(power->backlight), "cannot get backlight\n");

	if (!lcd->config.set_reset)
		power->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_HIGH);
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset), "cannot get reset-gpios\n");

	ret = backlight_disable(power->backlight);
	if (ret)
		return dev_err_probe(dev, ret, "cannot switch the backlight off\n");

	return 0;
}
