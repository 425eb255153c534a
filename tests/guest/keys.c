// SPDX-License-Identifier: GPL-2.0
/*
 * Types standard input on a virtual console, as the emulated Pi has no keyboard.
 *
 *   keys /dev/ttyN
 *
 * Before each byte a keyboard made with uinput taps Shift, so that the kernel sees a key.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/uinput.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int plug_in(void)
{
	struct uinput_setup setup = { .name = "keys" };
	int keyboard = open("/dev/uinput", O_WRONLY);

	if (keyboard < 0 || ioctl(keyboard, UI_SET_EVBIT, EV_KEY) ||
	    ioctl(keyboard, UI_SET_KEYBIT, KEY_LEFTSHIFT) ||
	    ioctl(keyboard, UI_DEV_SETUP, &setup) || ioctl(keyboard, UI_DEV_CREATE))
		err(1, "/dev/uinput");

	return keyboard;
}

int main(int argc, char **argv)
{
	static const struct input_event tap[] = {
		{ .type = EV_KEY, .code = KEY_LEFTSHIFT, .value = 1 }, { .type = EV_SYN },
		{ .type = EV_KEY, .code = KEY_LEFTSHIFT, .value = 0 }, { .type = EV_SYN },
	};
	int console = argc == 2 ? open(argv[1], O_RDWR | O_NOCTTY) : -1;
	int keyboard;
	char key;

	if (console < 0)
		errx(2, "usage: keys /dev/ttyN");

	keyboard = plug_in();
	while (read(STDIN_FILENO, &key, 1) == 1)
		if (write(keyboard, tap, sizeof(tap)) < 0 || ioctl(console, TIOCSTI, &key))
			err(1, "%s", argv[1]);

	return 0;
}
