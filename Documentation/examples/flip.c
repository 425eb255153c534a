// SPDX-License-Identifier: GPL-2.0
/*
 * Moves a bar by one pixel in each of the display's frames, with two buffers of one bit a pixel.
 * When the program ends, the earlier picture returns. It needs libdrm 2.4.114 or later.
 *
 *   cc flip.c -o flip $(pkg-config --cflags --libs libdrm)
 *   ./flip [/dev/dri/cardN]
 */

/* A buffer's offset for mmap() does not fit in 32 bits. */
#define _FILE_OFFSET_BITS 64

#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#include <drm_fourcc.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#define FRAMES		256
#define BAR_WIDTH	8

struct buffer {
	uint32_t id, width, height, pitch;
	uint8_t *bits;
};

/* A monitor may have card0, and the numbers can change between boots. So ask sysfs. */
static const char *first_display(void)
{
	static char path[32];
	glob_t found;

	if (glob("/sys/bus/*/drivers/pagelcd-*/*/drm/card*", 0, NULL, &found))
		errx(1, "no display is running");

	snprintf(path, sizeof(path), "/dev/dri%s", strrchr(found.gl_pathv[0], '/'));
	globfree(&found);

	return path;
}

static struct buffer create_buffer(int fd, uint32_t width, uint32_t height)
{
	uint32_t handles[4] = { 0 }, pitches[4] = { 0 }, offsets[4] = { 0 }, id;
	uint64_t size, offset;
	uint8_t *bits;

	/* Not every kernel can allocate one bit a pixel, so ask for whole bytes. */
	if (drmModeCreateDumbBuffer(fd, (width + 7) / 8, height, 8, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(fd, handles[0], &offset) ||
	    drmModeAddFB2(fd, width, height, DRM_FORMAT_R1, handles, pitches, offsets, &id, 0))
		err(1, "cannot create a buffer");

	bits = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
	if (bits == MAP_FAILED)
		err(1, "cannot map a buffer");

	return (struct buffer){ id, width, height, pitches[0], bits };
}

/* In R1 the top bit of a byte is the leftmost pixel, and 1 is white. */
static void draw(const struct buffer *buffer, unsigned int frame)
{
	memset(buffer->bits, 0xff, buffer->pitch * buffer->height);
	for (unsigned int y = 0; y < buffer->height; y++) {
		for (unsigned int i = 0; i < BAR_WIDTH; i++) {
			unsigned int x = (frame + i) % buffer->width;

			buffer->bits[y * buffer->pitch + x / 8] &= ~(0x80 >> x % 8);
		}
	}
}

int main(int argc, char **argv)
{
	const char *path = argc > 1 ? argv[1] : first_display();
	drmEventContext events = { .version = 2 };
	drmModeConnector *connector;
	int fd = open(path, O_RDWR);
	struct buffer buffers[2];
	drmModeModeInfo *mode;
	drmModeRes *card;

	/* The card has one CRTC and one connector, which has one mode. */
	card = fd < 0 ? NULL : drmModeGetResources(fd);
	connector = card ? drmModeGetConnector(fd, card->connectors[0]) : NULL;
	if (!connector)
		err(1, "%s", path);
	if (!connector->count_modes)
		errx(1, "%s has no display", path);

	mode = &connector->modes[0];
	for (int i = 0; i < 2; i++)
		buffers[i] = create_buffer(fd, mode->hdisplay, mode->vdisplay);

	draw(&buffers[0], 0);
	if (drmModeSetCrtc(fd, card->crtcs[0], buffers[0].id, 0, 0, card->connectors, 1, mode))
		err(1, "cannot take the display; another program may have %s", path);

	for (unsigned int frame = 1; frame < FRAMES; frame++) {
		const struct buffer *hidden = &buffers[frame % 2];

		draw(hidden, frame);
		/* drmHandleEvent() sleeps until the flip is done. The other buffer is then free. */
		if (drmModePageFlip(fd, card->crtcs[0], hidden->id, DRM_MODE_PAGE_FLIP_EVENT,
				    NULL) || drmHandleEvent(fd, &events))
			err(1, "cannot flip");
	}

	return 0;
}
