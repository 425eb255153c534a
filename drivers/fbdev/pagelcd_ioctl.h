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
 * @serial: counts each write and each KD_TEXT; receives the current count
 * @flags: PAGELCD_DRAW_ values
 */
struct pagelcd_draw {
	__u64 pixels;
	__u32 serial;
	__u32 flags;
};

#define PAGELCD_FBIO_DRAW	_IOWR('F', 0xe0, struct pagelcd_draw)

/* Adds to a count and returns it. Any change of the count ends all notices. */
#define PAGELCD_FBIO_NOTICES	_IOWR('F', 0xe1, __u32)

#define PAGELCD_NOTICE_REPLACE	1	/* end the notices that show or wait, and show at once */
#define PAGELCD_MAX_NOTICES	64	/* that may show or wait on one display */

/**
 * struct pagelcd_notice_request - asks for a picture that covers all others for a time
 * @milliseconds: how long it shows once its turn has come; 0 for as long as it is open
 * @flags: PAGELCD_NOTICE_ values
 *
 * The ioctl returns a file descriptor. Each write() gives the notice a whole picture:
 * rows of whole bytes, in which the top bit is leftmost and 1 is white. The first
 * write() puts the notice in the queue, or fails with ENOSPC if that is full.
 *
 * poll() reports POLLOUT while the notice shows. It reports POLLHUP once the notice
 * has ended, and write() then fails with ETIME. If the display has gone, there is
 * POLLERR too, and the error is ENODEV. close() ends the notice.
 */
struct pagelcd_notice_request {
	__u32 milliseconds;
	__u32 flags;
};

#define PAGELCD_FBIO_NOTICE	_IOW('F', 0xe2, struct pagelcd_notice_request)

#endif
