# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/pagelcd-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of page-addressed monochrome panels

maintainers:
  - Pagelcd maintainers <maintainers@users.noreply.pagelcd.example>

description:
  The controllers of these boards hold the picture in their own RAM, in pages
  of eight rows. A property overrides the default of the board's compatible.
  The sizes, in pixels and in millimetres, describe the unrotated display.
  Panels on one SPI bus may name the same dc-gpios, and panels on SPI or I2C the
  same reset-gpios, if they also have the same power-supply or none.

allOf:
  - $ref: panel/panel-common.yaml#

properties:
  pagelcd,width:
    description: Width in pixels.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 256

  pagelcd,height:
    description: Height in pixels.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1

  pagelcd,invert:
    description:
      Swap black and white, as a negative LCD needs.
    type: boolean

  pagelcd,dither:
    description: How shades of grey become black and white.
    $ref: /schemas/types.yaml#/definitions/string
    enum: [none, ordered, diffusion]
    default: none

  pagelcd,fbdev-depth:
    description:
      Bits a pixel of the framebuffer device, which is RGB565 or XRGB8888.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [16, 32]
    default: 32

  pagelcd,threshold:
    description:
      Without dithering, red, green and blue are each compared with this value.
      A grey is white from this value on.
    $ref: /schemas/types.yaml#/definitions/uint32
    default: 128
    maximum: 255

  pagelcd,ignore-nak:
    description:
      The board is on I2C, and never acknowledges. The adapter must be able to
      ignore that.
    type: boolean

  pagelcd,i2c-path:
    description:
      The path or alias of an I2C bus whose number can change between boots.
      User space names the panel after it.
    $ref: /schemas/types.yaml#/definitions/string

  pagelcd,console-blank-sec:
    description:
      How long the console's text may stand still before the display is switched
      off. Zero means for ever, and is the default except on an OLED.
    maximum: 86400

  pagelcd,idle-blank-sec:
    description:
      How long any picture may stand still before the display is switched off.
      Zero means for ever.
    default: 0
    maximum: 86400

  pagelcd,no-console:
    description:
      The display belongs to one application. It starts empty, and no terminal
      or kernel message is drawn on it.
    type: boolean

  pagelcd,keep-on-shutdown:
    description:
      The last picture is to stay when the machine halts or reboots. The board
      must then hold reset inactive and keep the supply on.
    type: boolean

  pagelcd,refresh-interval-ms:
    description:
      How often registers and RAM are sent again, to undo electrical upsets.
      Zero means never.
    default: 10000
    oneOf:
      - const: 0
      - minimum: 100
        maximum: 86400000

patternProperties:
  # dt-schema exempts this suffix from the type of other times, yet forbids a
  # type on the property itself.
  "^pagelcd,.*refresh-interval-ms$":
    $ref: /schemas/types.yaml#/definitions/uint32-array

additionalProperties: true
