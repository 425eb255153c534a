// SPDX-License-Identifier: GPL-2.0
/*
 * Probing and contrast for panels with a Sitronix ST7567 or ST7565R.
 */

#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include <drm/drm_mode.h>

#include "st7567.h"

#define ST7567_FRAME_RATE	75
#define ST7567_DISCHARGE_US	250000

/* What the SPI core and controller take to start and finish a transfer */
#define ST7567_TRANSFER_US	8

static u32 st7567_microvolt(u32 ratio, u32 contrast)
{
	/* V0 = ratio x 2.1 V x (99 + EV) / 162, with the ratio in tenths */
	return ratio * 210000 * (99 + contrast) / 162;
}

/* Negative if the ratio alone passes the limit */
static int st7567_max_contrast(const struct st7567_panel *panel)
{
	int contrast = ST7567_MAX_CONTRAST;

	while (contrast >= 0 && st7567_microvolt(panel->ratio, contrast) > panel->max_microvolt)
		contrast--;

	return contrast;
}

static ssize_t contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567 *st = pagelcd_chip(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(st->panel.contrast));
}

static ssize_t contrast_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct st7567 *st = pagelcd_chip(dev);
	u8 contrast;

	if (kstrtou8(buf, 10, &contrast) || contrast > st7567_max_contrast(&st->panel))
		return -EINVAL;

	WRITE_ONCE(st->panel.contrast, contrast);
	pagelcd_refresh(dev);

	return count;
}
static DEVICE_ATTR_RW(contrast);

static ssize_t max_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567 *st = pagelcd_chip(dev);

	return sysfs_emit(buf, "%d\n", st7567_max_contrast(&st->panel));
}
static DEVICE_ATTR_RO(max_contrast);

static ssize_t lcd_microvolt_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct st7567 *st = pagelcd_chip(dev);

	return sysfs_emit(buf, "%u\n",
			  st7567_microvolt(st->panel.ratio, READ_ONCE(st->panel.contrast)));
}
static DEVICE_ATTR_RO(lcd_microvolt);

static struct attribute *st7567_attrs[] = {
	&dev_attr_contrast.attr,
	&dev_attr_lcd_microvolt.attr,
	&dev_attr_max_contrast.attr,
	NULL
};

static const struct attribute_group st7567_attr_group = {
	.attrs = st7567_attrs,
};

static const struct attribute_group *st7567_groups[] = {
	&pagelcd_attr_group,
	&st7567_attr_group,
	NULL
};

static int st7567_read_geometry(struct device *dev, struct st7567_panel *panel)
{
	int ret;

	ret = pagelcd_read_glass(dev, &panel->glass) ?:
	      pagelcd_read_u32(dev, "sitronix,column-offset", 0, ST7567_COLUMNS - 1,
			       &panel->column_offset) ?:
	      pagelcd_read_u32(dev, "sitronix,start-line", 0, PAGELCD_LINES - 1,
			       &panel->start_line) ?:
	      pagelcd_read_u32(dev, "sitronix,seg-reverse", 0, 1, &panel->seg_reverse) ?:
	      pagelcd_read_u32(dev, "sitronix,com-reverse", 0, 1, &panel->com_reverse);
	if (ret)
		return ret;

	if (panel->glass.width + panel->column_offset > ST7567_COLUMNS)
		return dev_err_probe(dev, -EINVAL,
				     "pagelcd,width (%u) plus sitronix,column-offset (%u) must be at most %u\n",
				     panel->glass.width, panel->column_offset, ST7567_COLUMNS);

	return 0;
}

static int st7567_read_voltage(struct device *dev, struct st7567_panel *panel)
{
	u32 microvolt;
	int ret;

	if (!pagelcd_parse_u32(dev, "sitronix,bias", &panel->bias) ||
	    (panel->bias != 7 && panel->bias != 9))
		return dev_err_probe(dev, -EINVAL, "sitronix,bias must be 7 or 9\n");

	if (!pagelcd_parse_u32(dev, "sitronix,regulation-ratio", &panel->ratio) ||
	    panel->ratio < ST7567_MIN_RATIO || panel->ratio > ST7567_MAX_RATIO ||
	    panel->ratio % ST7567_RATIO_STEP)
		return dev_err_probe(dev, -EINVAL,
				     "sitronix,regulation-ratio must be from %u to %u, in steps of %u\n",
				     ST7567_MIN_RATIO, ST7567_MAX_RATIO, ST7567_RATIO_STEP);

	ret = pagelcd_read_u32(dev, "sitronix,contrast", 0, ST7567_MAX_CONTRAST,
			       &panel->contrast) ?:
	      pagelcd_read_u32(dev, "sitronix,booster", ST7567_MIN_BOOSTER, panel->max_booster,
			       &panel->booster) ?:
	      pagelcd_read_u32(dev, "sitronix,max-lcd-microvolt",
			       st7567_microvolt(ST7567_MIN_RATIO, 0),
			       st7567_microvolt(ST7567_MAX_RATIO, ST7567_MAX_CONTRAST),
			       &panel->max_microvolt);
	if (ret)
		return ret;

	microvolt = st7567_microvolt(panel->ratio, panel->contrast);
	if (microvolt > panel->max_microvolt)
		return dev_err_probe(dev, -EINVAL,
				     "sitronix,regulation-ratio (%u) and sitronix,contrast (%u) give %u uV; sitronix,max-lcd-microvolt allows %u\n",
				     panel->ratio, panel->contrast, microvolt,
				     panel->max_microvolt);

	return 0;
}

static int st7567_setup_spi(struct spi_device *spi, const struct st7567_panel *panel)
{
	u32 mode = spi->mode & SPI_MODE_X_MASK;

	if (mode != SPI_MODE_0 && mode != SPI_MODE_3)
		return dev_err_probe(&spi->dev, -EINVAL,
				     "spi-cpol and spi-cpha must be both set or both unset\n");

	if (spi->max_speed_hz > panel->max_speed_hz)
		dev_warn(&spi->dev, "spi-max-frequency lowered from %u to the module's limit, %u\n",
			 spi->max_speed_hz, panel->max_speed_hz);

	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, panel->max_speed_hz);
	spi->bits_per_word = 8;

	return spi_setup(spi);
}

static int st7567_register(struct st7567 *st)
{
	const struct pagelcd_config config = {
		.ops = &st7567_ops,
		.chip = st,
		.glass = st->panel.glass,
		.layout = {
			.chips = 1,
			.chip_width = ST7567_COLUMNS,
			.column_cost = 2,
			.transfer_cost = DIV_ROUND_UP(ST7567_TRANSFER_US * st->spi->max_speed_hz,
						      BITS_PER_BYTE * USEC_PER_SEC),
		},
		.first_column = st->panel.column_offset,
		.connector_type = DRM_MODE_CONNECTOR_SPI,
		.frame_rate = ST7567_FRAME_RATE,
		.reset_us = st->panel.reset_us,
		.discharge_us = ST7567_DISCHARGE_US,
	};

	return devm_pagelcd_register(&st->spi->dev, &config);
}

static int st7567_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	const struct st7567_panel *panel = device_get_match_data(dev);
	struct st7567 *st;
	int ret;

	if (!panel)
		return -ENODEV;

	st = devm_kzalloc(dev, sizeof(*st), GFP_KERNEL);
	if (!st)
		return -ENOMEM;

	st->buffer = devm_kzalloc(dev, ST7567_COLUMNS, GFP_KERNEL);
	if (!st->buffer)
		return -ENOMEM;

	st->spi = spi;
	st->panel = *panel;

	ret = st7567_read_geometry(dev, &st->panel) ?: st7567_read_voltage(dev, &st->panel) ?:
	      st7567_setup_spi(spi, panel);
	if (ret)
		return ret;

	st->dc = devm_gpiod_get(dev, "dc", GPIOD_OUT_LOW);
	if (IS_ERR(st->dc))
		return dev_err_probe(dev, PTR_ERR(st->dc), "dc-gpios must name one free line\n");

	return st7567_register(st);
}

static void st7567_shutdown(struct spi_device *spi)
{
	pagelcd_shutdown(&spi->dev);
}

static struct spi_driver st7567_driver = {
	.driver = {
		.name = "pagelcd-st7567",
		.of_match_table = st7567_of_match,
		.dev_groups = st7567_groups,
		.pm = pm_sleep_ptr(&pagelcd_pm_ops),
	},
	.id_table = st7567_spi_ids,
	.probe = st7567_probe,
	.shutdown = st7567_shutdown,
};
module_spi_driver(st7567_driver);

MODULE_DESCRIPTION("DRM driver for Sitronix ST7567 and ST7565R LCDs on SPI");
MODULE_LICENSE("GPL");
