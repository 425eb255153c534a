/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * What /dev/fbN takes beyond the usual requests; see Documentation/programs.md.
 */

#ifndef PAGELCD_IOCTL_H
#define PAGELCD_IOCTL_H

/* For KDSETMODE: as KD_GRAPHICS, until a key is pressed at the display's terminal */
#define PAGELCD_KD_UNTIL_KEY	0x100

#endif
