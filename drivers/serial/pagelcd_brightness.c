// SPDX-License-Identifier: GPL-2.0
/*
 * An OLED's contrast is its brightness, and so it is also a backlight device.
 */

#include <linux/backlight.h>

#include "pagelcd_serial.h"

static int pagelcd_get_brightness(struct backlight_device *backlight)
{
	return pagelcd_serial_pending(bl_get_data(backlight)).contrast;
}

/*
 * Not backlight_get_brightness(): the backlight core blanks all its devices
 * when any display's framebuffer is blanked, and the panel has its own DPMS.
 */
static int pagelcd_set_brightness(struct backlight_device *backlight)
{
	if (backlight->props.brightness == pagelcd_get_brightness(backlight))
		return 0;

	return pagelcd_serial_set(backlight->dev.parent, offsetof(struct pagelcd_panel, contrast),
				  backlight->props.brightness);
}

static const struct backlight_ops pagelcd_brightness_ops = {
	.update_status = pagelcd_set_brightness,
	.get_brightness = pagelcd_get_brightness,
};

int devm_pagelcd_brightness_register(struct device *dev, struct pagelcd_serial *serial)
{
	const struct pagelcd_panel panel = pagelcd_serial_pending(serial);
	const struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.brightness = panel.contrast,
		.max_brightness = panel.chip->limits.max.contrast,
	};

	if (!IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE) || !panel.chip->emissive)
		return 0;

	serial->brightness = devm_backlight_device_register(dev, dev_name(dev), dev, serial,
							    &pagelcd_brightness_ops, &props);
	if (IS_ERR(serial->brightness))
		return dev_err_probe(dev, PTR_ERR(serial->brightness),
				     "cannot register the backlight device\n");

	return 0;
}
