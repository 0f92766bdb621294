# Equipment that its maker's software programs: Fleetplug checks it and prints worksheets.
format: 1

customers:
  - name: County Road Crews
    channels:
      - {name: Roads, rx_mhz: 854.2125, tx_mhz: 809.2125, rx_tone: I023, tx_tone: I023}
    configurations:
      - name: Plows
        model: Ericsson MDX
        settings:
          carrier_control_s: 90
          edacs_systems:
            - {name: County, channels_mhz: [856.2625, 857.2625, 858.2625], groups: [2-5-1, 2-5-2]}
          ge_marc_areas:
            - {name: Valley, channels_mhz: [861.0125, 862.0125], groups: [508.6 2792.4], retry: true}
        modes:
          - {number: 1, channel: Roads, settings: {transmit_ste: true, receive_ste: true}}
          - {number: 2, channel: Roads, name: Roads direct, settings: {direct: true}}
        radios:
          - {serial: MDX-5001, label: Plow 1, settings: {edacs_unit: 5001}}
          - {serial: MDX-5002, label: Plow 2, settings: {edacs_unit: 5002}}

  - name: Lakeside Water
    configurations:
      - name: Pump stations
        model: SRT450R
        settings: {operating_mode: paging, rx_mhz: 452.25, eot_character: 0D}
        radios:
          - serial: SRT-6001
            label: North pump
            settings: {text_address_1: 1048632, output_address: 1048640}

  - name: Summit Ready Mix
    configurations:
      - name: Dispatch modem
        model: Pyramid 2016
        settings: {signaling: msk, ptt_delay_s: 0.4}
        radios: [{serial: 2016-7001, label: Batch plant}]
