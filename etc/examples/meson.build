# Each example is written once, and filled in for each board. At reset the relays' pins are pulled
# low, and the inputs' high. A Pi's GPIO17 is left free, as it is RTS of its first UART.
# MODULE and DAC start the lines of the two kinds of output, and make comments of one kind.
boards = {
  'raspberry-pi': {
    'BOARD': 'Raspberry Pi',
    'SENSOR_PORT': '/dev/ttyUSB0', 'SCADA_PORT': '/dev/ttyAMA0',
    'RELAY1': 'GPIO24', 'RELAY2': 'GPIO27', 'RELAY3': 'GPIO22', 'RELAY4': 'GPIO23',
    'RELAY5': 'GPIO25', 'RELAY6': 'GPIO26', 'RELAY7': 'GPIO12', 'RELAY8': 'GPIO13',
    'RELAY9': 'GPIO16', 'RELAY10': 'GPIO18', 'RELAY11': 'GPIO19', 'RELAY12': 'GPIO20',
    'RELAY13': 'GPIO11', 'RELAY14': 'GPIO21',
    'INPUT1': 'GPIO5', 'INPUT2': 'GPIO6',
    'ADC_NOTE': 'Add these lines to /boot/firmware/config.txt:\n' +
                '#   dtoverlay=ads1115\n' +
                '#   dtparam=cha_enable,cha_gain=1,cha_datarate=4\n' +
                '#   dtparam=chb_enable,chb_gain=1,chb_datarate=4',
    'MODULE': '', 'DAC': '# ',
    'OUTPUT_NOTE': 'Raspberry Pi OS has no DAC driver, so the outputs are on an RS-485 module. It HOLDS\n' +
                   '# ITS LAST LEVEL if its line fails. Without one, remove it, its points and any bus of its\n' +
                   '# own: the values are still computed and served.',
  },
  'beaglebone': {
    'BOARD': 'BeagleBone',
    'SENSOR_PORT': '/dev/ttyS1', 'SCADA_PORT': '/dev/ttyS4',
    'RELAY1': 'P8_11', 'RELAY2': 'P8_12', 'RELAY3': 'P8_15', 'RELAY4': 'P8_16',
    'RELAY5': 'P8_14', 'RELAY6': 'P8_17', 'RELAY7': 'P8_13 [ehrpwm2b]',
    'RELAY8': 'P8_19 [ehrpwm2a]', 'RELAY9': 'P9_14 [ehrpwm1a]', 'RELAY10': 'P9_16 [ehrpwm1b]',
    'RELAY11': 'P9_30 [spi1_d1]', 'RELAY12': 'P8_18', 'RELAY13': 'P9_23', 'RELAY14': 'P9_27',
    'INPUT1': 'P8_7', 'INPUT2': 'P8_9',
    'ADC_NOTE': 'Load the overlay aquad-ads1115.dtbo in /boot/uEnv.txt.',
    'MODULE': '# ', 'DAC': '',
    'OUTPUT_NOTE': 'The outputs are on an AD5755, which needs an overlay in /boot/uEnv.txt:\n' +
                   '# aquad-ad5755-current.dtbo, or aquad-ad5755-voltage.dtbo for volts. Without a DAC, remove\n' +
                   '# iio and dac_bits: the values are still computed and served. The lines behind # would\n' +
                   '# put them on an RS-485 module instead.',
  },
}

# [name, template, further values]
examples = [
  ['dca24-one-valve', 'dca24', {
    'PLUMBING': 'one valve on relay 4 feeds both jets',
    'THIRD_NAME': 'alarm', 'THIRD_MODE': 'alarm', 'FOURTH_NAME': 'valve',
    'STEPS': '( ["valve"], ["valve"] )',
  }],
  ['dca24-ca2', 'dca24', {
    'PLUMBING': 'a CA-2 compressor on relay 4, which relay 3 diverts to the second sensor',
    'THIRD_NAME': 'diverter', 'THIRD_MODE': 'clean', 'FOURTH_NAME': 'compressor',
    'STEPS': '( ["compressor"], ["compressor", "diverter"] )',
  }],
  ['dca24-special', 'dca24', {
    'PLUMBING': 'a valve for each sensor, on relays 4 and 3',
    'THIRD_NAME': 'valve2', 'THIRD_MODE': 'clean', 'FOURTH_NAME': 'valve1',
    'STEPS': '( ["valve1"], ["valve2"] )',
  }],
  ['model1000', 'model1000', {}],
  ['model4000', 'model4000', {}],
  ['t6046', 't6046', {}],
  ['d700', 'd700', {}],
  ['farm', 'farm', {}],
  ['basin', 'basin', {}],
]

foreach board, wiring : boards
  foreach example : examples
    configure_file(
      input: example[1] + '.conf.in',
      output: '@0@-@1@.conf'.format(board, example[0]),
      configuration: wiring + example[2],
      install_dir: examples_dir,
    )
  endforeach
endforeach
