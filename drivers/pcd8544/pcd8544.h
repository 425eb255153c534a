/* SPDX-License-Identifier: GPL-2.0 */

#ifndef PCD8544_H
#define PCD8544_H

#include "../serial/pagelcd_serial.h"

/* The datasheet's 8.5 V, less the 1 mV that the chip adds for each kelvin down to -25 C */
#define PCD8544_MAX_UV		(8500000 - 52 * 1000)

extern const struct pagelcd_serial_chip pcd8544_chip;

#endif
