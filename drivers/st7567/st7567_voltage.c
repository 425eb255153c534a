// SPDX-License-Identifier: GPL-2.0
/*
 * The display's voltage and bias for given settings, and which settings are allowed.
 */

#include "st7567.h"

/* The most rows that the chips drive at 1/55 duty */
#define ST7567_MEDIUM_ROWS	54

/* The UC1701's own formula gives the same within 0.5%. */
u32 st7567_microvolt(const struct pagelcd_panel *panel)
{
	return ST7567_MICROVOLT(panel->ratio, panel->contrast);
}

/*
 * The chip has a weak and a strong bias, whose values follow the duty that the
 * board is wired for: 1/9 and 1/7 at 1/65, 1/8 and 1/6 at 1/49 to 1/55, and
 * 1/6 and 1/5 at 1/33. On any display, 9 and 7 stand for weak and strong.
 */
bool st7567_bias_is_strong(const struct pagelcd_panel *panel)
{
	return panel->bias == 7 || panel->bias == 5 ||
	       (panel->bias == 6 && panel->display.height > PAGELCD_SHORT_ROWS);
}

int st7567_check(struct device *dev, const struct pagelcd_panel *panel)
{
	u32 rows = panel->bias == 5 ? PAGELCD_SHORT_ROWS : ST7567_MEDIUM_ROWS;

	if (panel->ratio % ST7567_RATIO_STEP)
		return pagelcd_refuse(dev,
				      "sitronix,regulation-ratio must be from %u to %u, in steps of %u\n",
				      ST7567_MIN_RATIO, ST7567_MAX_RATIO, ST7567_RATIO_STEP);

	if (st7567_microvolt(panel) > panel->max_microvolt)
		return pagelcd_refuse(dev,
				      "sitronix,regulation-ratio (%u) and sitronix,contrast (%u) give %u uV; sitronix,max-lcd-microvolt allows %u\n",
				      panel->ratio, panel->contrast, st7567_microvolt(panel),
				      panel->max_microvolt);

	if (panel->bias != 7 && panel->bias != 9 && panel->display.height > rows)
		return pagelcd_refuse(dev,
				      "sitronix,bias (%u) is for a display of at most %u rows\n",
				      panel->bias, rows);

	return pagelcd_check_u32(dev, "sitronix,booster", panel->chip->limits.min.booster,
				 panel->max_booster, panel->booster);
}
