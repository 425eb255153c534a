/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What /dev/fbN takes beyond the usual requests; see Documentation/devices.md.
 */

#ifndef PAGELCD_IOCTL_H
#define PAGELCD_IOCTL_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* For KDSETMODE: as KD_GRAPHICS, until a key is pressed at the display's terminal */
#define PAGELCD_KD_UNTIL_KEY	0x100

#define PAGELCD_DRAW_IF_LAST	1	/* fail with ESTALE unless @serial is the current one */
#define PAGELCD_DRAW_DARK	2	/* then switch off, until anything is drawn */

/**
 * struct pagelcd_draw - a write that knows whether another program has drawn
 * @pixels: the address of a whole picture, as for write(); 0 to draw nothing
 * @serial: moves on with each write and each KD_TEXT; returns the current one
 * @flags: PAGELCD_DRAW_ values
 */
struct pagelcd_draw {
	__u64 pixels;
	__u32 serial;
	__u32 flags;
};

#define PAGELCD_FBIO_DRAW	_IOWR('F', 0xe0, struct pagelcd_draw)

/* Adds to a count and returns it. The notices of "pagelcdctl show" end when it changes. */
#define PAGELCD_FBIO_NOTICES	_IOWR('F', 0xe1, __u32)

#endif
