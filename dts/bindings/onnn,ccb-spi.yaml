# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/onnn,ccb-spi.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Sanyo/onsemi Computer Control Bus (CCB) on an SPI controller

maintainers:
  - The ccb-panel developers <developers@ccb-panel.invalid>

description:
  The bus of onnn,ccb-gpio, with CL on SCLK, DI on MOSI and DO on MISO, in
  mode 0. Each transfer's address is sent while CE is low. So CE is either an
  active-high line in the controller's cs-gpios, or a line of the device's own.

properties:
  compatible:
    const: onnn,ccb-spi

  reg:
    maxItems: 1

  spi-cs-high: true

  ce-gpios:
    description:
      CE, for a controller that cannot send with its chip select off. The chip
      select is then left unconnected.
    maxItems: 1

  spi-max-frequency:
    minimum: 1000
    default: 500000

  do-gpios:
    description:
      A line that DO goes to as well as to MISO, for its interrupt. Without it,
      DO is polled through MISO. With spi-rx-bus-width = <0> there are no keys.
    maxItems: 1

  poll-interval:
    description: Milliseconds between looks at a DO that has no interrupt.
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
  - reg
  - "#address-cells"
  - "#size-cells"

anyOf:
  - required:
      - spi-cs-high
  - required:
      - ce-gpios

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        cs-gpios = <&gpio 8 GPIO_ACTIVE_HIGH>;
        #address-cells = <1>;
        #size-cells = <0>;

        ccb@0 {
            compatible = "onnn,ccb-spi";
            reg = <0>;
            spi-cs-high;
            spi-max-frequency = <500000>;
            do-gpios = <&gpio 25 GPIO_ACTIVE_HIGH>;
            #address-cells = <1>;
            #size-cells = <0>;

            display@42 {
                compatible = "onnn,lc75853";
                reg = <0x42>;
                onnn,key-rows = <6>;
            };
        };
    };
