// SPDX-License-Identifier: GPL-2.0
/*
 * Plays a CP2112 USB bridge to the kernel's real driver, through uhid. What it is
 * to write goes out on another bus. After SIGUSR1 it is unplugged within a frame:
 * it falls silent, and a little later it is gone.
 *
 *   cp2112 /dev/i2c-N
 */

#include <err.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/uhid.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define WRITE_REQUEST	0x14
#define STATUS_REQUEST	0x15
#define STATUS_RESPONSE	0x16

#define SETUP_SIZE	14
#define STATUS_SIZE	7

#define COMPLETE	2
#define FAILED		3

#define LAST_WRITES	10
#define HUB_DELAY_US	250000

/* The descriptor has a vendor's page, with the status as its only report. */
static const struct uhid_event create = { .type = UHID_CREATE2, .u.create2 = {
	.name = "CP2112", .bus = BUS_USB, .vendor = 0x10c4, .product = 0xea90, .rd_size = 18,
	.rd_data = { 0x06, 0x00, 0xff, 0x09, 0x01, 0xa1, 0x01, 0x85, STATUS_RESPONSE,
		     0x95, 0x06, 0x75, 0x08, 0x09, 0x01, 0x81, 0x02, 0xc0 },
} };

static sig_atomic_t pulled;
static int uhid, bus, writes_left = LAST_WRITES;

static void pull(int number)
{
	pulled = number == SIGUSR1;
}

static void tell(const struct uhid_event *event)
{
	if (write(uhid, event, sizeof(*event)) < 0)
		err(1, "uhid");
}

/* Any other request, such as a read, fails. */
static bool forward(const __u8 *report)
{
	return report[0] == WRITE_REQUEST && !ioctl(bus, I2C_SLAVE, report[1] >> 1) &&
	       write(bus, report + 3, report[2]) == report[2];
}

static void answer(const struct uhid_event *event)
{
	struct uhid_event reply = { 0 };
	static __u8 status;

	if (event->type == UHID_GET_REPORT) {
		reply.type = UHID_GET_REPORT_REPLY;
		reply.u.get_report_reply.id = event->u.get_report.id;
		reply.u.get_report_reply.size = SETUP_SIZE;
		reply.u.get_report_reply.data[0] = event->u.get_report.rnum;
	} else if (event->type == UHID_SET_REPORT) {
		reply.type = UHID_SET_REPORT_REPLY;
		reply.u.set_report_reply.id = event->u.set_report.id;
	} else if (event->type == UHID_OUTPUT && event->u.output.data[0] == STATUS_REQUEST) {
		reply.type = UHID_INPUT2;
		reply.u.input2.size = STATUS_SIZE;
		reply.u.input2.data[0] = STATUS_RESPONSE;
		reply.u.input2.data[1] = status;
	} else if (event->type == UHID_OUTPUT) {
		status = forward(event->u.output.data) ? COMPLETE : FAILED;
		writes_left -= pulled;
	}

	if (reply.type)
		tell(&reply);
}

int main(int argc, char **argv)
{
	struct uhid_event event;

	bus = argc == 2 ? open(argv[1], O_RDWR) : -1;
	uhid = open("/dev/uhid", O_RDWR);
	if (bus < 0 || uhid < 0)
		errx(2, "usage: cp2112 /dev/i2c-N, with uhid loaded");

	signal(SIGUSR1, pull);
	tell(&create);
	while (writes_left && read(uhid, &event, sizeof(event)) > 0)
		answer(&event);

	usleep(HUB_DELAY_US);

	return 0;
}
