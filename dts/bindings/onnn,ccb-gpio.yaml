# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/onnn,ccb-gpio.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Sanyo/onsemi Computer Control Bus (CCB) on GPIO lines

maintainers:
  - The ccb-panel developers <developers@ccb-panel.invalid>

description:
  A serial bus on which each transfer starts with a chip's address, sent while
  CE is low. Up to eight LCD drivers share all the lines. The lines are named
  from the chips' side, and one that passes through an inverter is active low.

properties:
  compatible:
    const: onnn,ccb-gpio

  ce-gpios:
    description: Chip enable.
    maxItems: 1

  cl-gpios:
    description: Clock.
    maxItems: 1

  di-gpios:
    description: Data into the chips.
    maxItems: 1

  do-gpios:
    description:
      Data out of the chips, open drain. Without it there are no keys.
    maxItems: 1

  clock-frequency:
    description: The fastest clock that the wiring allows.
    minimum: 1000
    default: 500000

  poll-interval:
    description: Milliseconds between looks at a DO line that has no interrupt.
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 1000
    default: 10

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

patternProperties:
  "^display@[0-9a-f]{1,2}$":
    type: object
    $ref: onnn,ccb-lcd.yaml#

required:
  - compatible
  - ce-gpios
  - cl-gpios
  - di-gpios
  - "#address-cells"
  - "#size-cells"

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/input/input.h>

    ccb {
        compatible = "onnn,ccb-gpio";
        ce-gpios = <&gpio 8 GPIO_ACTIVE_HIGH>;
        cl-gpios = <&gpio 11 GPIO_ACTIVE_HIGH>;
        di-gpios = <&gpio 10 GPIO_ACTIVE_HIGH>;
        do-gpios = <&gpio 9 GPIO_ACTIVE_HIGH>;
        clock-frequency = <250000>;
        poll-interval = <20>;
        #address-cells = <1>;
        #size-cells = <0>;

        display@41 {
            compatible = "princeton,pt6523", "onnn,lc75823";
            reg = <0x41>;
            reset-gpios = <&gpio 25 GPIO_ACTIVE_LOW>;
            onnn,bias = <2>;
        };

        display@42 {
            compatible = "onnn,lc75853";
            reg = <0x42>;
            label = "front";
            vdd-supply = <&panel_5v>;
            onnn,key-rows = <5>;
            onnn,ports = <2>;
            gpio-controller;
            #gpio-cells = <2>;

            linux,keymap = <MATRIX_KEY(5, 1, KEY_PREVIOUS)>,
                           <MATRIX_KEY(5, 2, KEY_NEXT)>;
            autorepeat;
            wakeup-source;

            onnn,cells = <7 36 33 29 31 34 35 32>,
                         <7 27 23 22 25 28 30 26>;
            onnn,boot-message = "HI";

            backlight-hog {
                gpio-hog;
                gpios = <0 GPIO_ACTIVE_HIGH>;
                output-high;
            };

            led-0 {
                label = "disc";
                onnn,segments = <96>;
                linux,default-trigger = "disk-activity";
            };
        };
    };
