// SPDX-License-Identifier: GPL-2.0
/*
 * Probing for panels with Avant SBN0064G or Samsung KS0108 column drivers.
 */

#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include <drm/drm_mode.h>

#include "sbn0064g.h"

#define SBN0064G_FRAME_RATE		70

/* Three periods of a 215 kHz RC clock that runs 30% slow; no less than the bus cycle */
#define SBN0064G_DEFAULT_BUSY_NS	20000
#define SBN0064G_MIN_BUSY_NS		1000
#define SBN0064G_MAX_BUSY_NS		1000000

/* The datasheets give no figure for leaving reset, so this is generous. */
#define SBN0064G_RESET_US		1000

/* Returns how many lines the property names, which is from @min to @max. */
static int sbn0064g_get_lines(struct sbn0064g *sbn, const char *name, struct gpio_desc **lines,
			      int min, int max, enum gpiod_flags flags)
{
	int i, count = max(gpiod_count(sbn->dev, name), 0);

	if (min == max && count != min)
		return dev_err_probe(sbn->dev, -EINVAL, "%s-gpios must name %d line%s, not %d\n",
				     name, min, min == 1 ? "" : "s", count);

	if (count < min || count > max)
		return dev_err_probe(sbn->dev, -EINVAL,
				     "%s-gpios must name %d to %d lines, not %d\n",
				     name, min, max, count);

	for (i = 0; i < count; i++) {
		lines[i] = devm_gpiod_get_index(sbn->dev, name, i, flags);
		if (IS_ERR(lines[i]))
			return dev_err_probe(sbn->dev, PTR_ERR(lines[i]),
					     "cannot get entry %d of %s-gpios\n", i, name);

		sbn->sleeps |= gpiod_cansleep(lines[i]);
	}

	return count;
}

/* Returns the number of select lines. */
static int sbn0064g_get_bus(struct sbn0064g *sbn)
{
	struct gpio_desc **lines = sbn->lines;
	int ret;

	/* E and R/W first: with these low, no chip listens or drives. */
	ret = sbn0064g_get_lines(sbn, "enable", &sbn->enable, 1, 1, GPIOD_OUT_LOW);
	if (ret < 0)
		return ret;

	ret = sbn0064g_get_lines(sbn, "rw", &lines[SBN0064G_RW], 0, 1, GPIOD_OUT_LOW);
	if (ret < 0)
		return ret;

	if (sbn->poll_busy && !ret)
		return dev_err_probe(sbn->dev, -EINVAL, "avant,poll-busy needs rw-gpios\n");

	ret = sbn0064g_get_lines(sbn, "rs", &lines[SBN0064G_RS], 1, 1, GPIOD_ASIS);
	if (ret < 0)
		return ret;

	ret = sbn0064g_get_lines(sbn, "data", &lines[SBN0064G_DB0], 8, 8, GPIOD_ASIS);
	if (ret < 0)
		return ret;

	return sbn0064g_get_lines(sbn, "cs", &lines[SBN0064G_CS0], 1, PAGELCD_MAX_CHIPS,
				  GPIOD_ASIS);
}

static int sbn0064g_read_codes(struct sbn0064g *sbn, unsigned int select_lines)
{
	static const char name[] = "avant,chip-select-codes";
	unsigned long seen = 0;
	int chip, count;

	if (!device_property_present(sbn->dev, name)) {
		sbn->chips = select_lines;
		for (chip = 0; chip < select_lines; chip++)
			sbn->codes[chip] = BIT(chip);

		/* Status is read from one chip at a time, which deselects the others. */
		sbn->broadcast = !sbn->poll_busy || sbn->interleave;

		return 0;
	}

	count = device_property_count_u32(sbn->dev, name);
	if (count < 1 || count > PAGELCD_MAX_CHIPS ||
	    device_property_read_u32_array(sbn->dev, name, sbn->codes, count))
		return dev_err_probe(sbn->dev, -EINVAL, "%s must hold 1 to %d numbers\n",
				     name, PAGELCD_MAX_CHIPS);

	for (chip = 0; chip < count; chip++)
		if (sbn->codes[chip] >= BIT(select_lines) ||
		    __test_and_set_bit(sbn->codes[chip], &seen))
			return dev_err_probe(sbn->dev, -EINVAL,
					     "%s must differ, and be from 0 to %lu with %u cs-gpios\n",
					     name, BIT(select_lines) - 1, select_lines);

	sbn->chips = count;

	return 0;
}

static int sbn0064g_register(struct sbn0064g *sbn)
{
	const struct pagelcd_display *board = device_get_match_data(sbn->dev);
	unsigned int columns = sbn->chips * SBN0064G_COLUMNS;
	struct pagelcd_config config = {
		.ops = &sbn0064g_ops,
		.chip = sbn,
		.display = { .width = columns, .height = PAGELCD_LINES },
		.layout = {
			.chips = sbn->chips,
			.chip_width = SBN0064G_COLUMNS,
			.pages = PAGELCD_PAGES,
			.wraps = true,
			.column_cost = 1,
		},
		.connector_type = DRM_MODE_CONNECTOR_DPI,
		.frame_rate = SBN0064G_FRAME_RATE,
		.reset_us = SBN0064G_RESET_US,
	};
	int ret;

	if (board)
		config.display = *board;

	ret = pagelcd_read_display(sbn->dev, &config.display, PAGELCD_LINES);
	if (ret)
		return ret;

	if (config.display.width > columns)
		return dev_err_probe(sbn->dev, -EINVAL,
				     "pagelcd,width (%u) must be at most %u with the %u chips that cs-gpios selects\n",
				     config.display.width, columns, sbn->chips);

	ret = sbn0064g_bus_park(sbn);
	if (ret)
		return dev_err_probe(sbn->dev, ret, "cannot drive the bus lines\n");

	return devm_pagelcd_register(sbn->dev, &config);
}

static int sbn0064g_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sbn0064g *sbn;
	int ret, select_lines;

	sbn = devm_kzalloc(dev, sizeof(*sbn), GFP_KERNEL);
	if (!sbn)
		return -ENOMEM;

	sbn->dev = dev;
	sbn->interleave = device_property_read_bool(dev, "avant,interleave");
	sbn->poll_busy = device_property_read_bool(dev, "avant,poll-busy");
	sbn->busy_ns = SBN0064G_DEFAULT_BUSY_NS;

	ret = pagelcd_read_u32(dev, "avant,busy-time-ns", SBN0064G_MIN_BUSY_NS,
			       SBN0064G_MAX_BUSY_NS, &sbn->busy_ns);
	if (ret)
		return ret;

	select_lines = sbn0064g_get_bus(sbn);
	if (select_lines < 0)
		return select_lines;

	sbn0064g_bus_calibrate(sbn);

	return sbn0064g_read_codes(sbn, select_lines) ?: sbn0064g_register(sbn);
}

static void sbn0064g_shutdown(struct platform_device *pdev)
{
	pagelcd_shutdown(&pdev->dev);
}

static ssize_t busy_time_ns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct sbn0064g *sbn = pagelcd_chip(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(sbn->busy_ns));
}

static ssize_t busy_time_ns_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct sbn0064g *sbn = pagelcd_chip(dev);
	u32 ns;

	if (kstrtou32(buf, 10, &ns) || ns < SBN0064G_MIN_BUSY_NS || ns > SBN0064G_MAX_BUSY_NS)
		return -EINVAL;

	/* The old time may have been too short, and have left wrong bytes in the RAM. */
	WRITE_ONCE(sbn->busy_ns, ns);
	pagelcd_resync(dev, 0);

	return count;
}
static DEVICE_ATTR_RW(busy_time_ns);

static struct attribute *sbn0064g_attrs[] = {
	&dev_attr_busy_time_ns.attr,
	NULL
};
ATTRIBUTE_GROUPS(sbn0064g);

static struct platform_driver sbn0064g_driver = {
	.driver = {
		.name = "pagelcd-sbn0064g",
		.of_match_table = sbn0064g_of_match,
		.dev_groups = sbn0064g_groups,
		.pm = pm_sleep_ptr(&pagelcd_pm_ops),
	},
	.probe = sbn0064g_probe,
	.shutdown = sbn0064g_shutdown,
};
module_platform_driver(sbn0064g_driver);

MODULE_DESCRIPTION("DRM driver for SBN0064G and KS0108 LCDs on GPIO lines");
MODULE_LICENSE("GPL");
