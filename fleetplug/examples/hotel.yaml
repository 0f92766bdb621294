# A hotel's DMR portables, with an analog channel for its shuttle. Both repeaters are the dealer's.
format: 1

shared_repeaters:
  - {name: Water tower, rx_mhz: 461.2, tx_mhz: 466.2, color_code: 3}
  - {name: Grain elevator, rx_mhz: 452.1, tx_mhz: 457.1}

customers:
  - name: Harbor Hotel
    dmr_groups: [{name: Security, id: 101}, {name: Engineering, id: 102}]
    channels:
      - {name: Security, repeater: Water tower, slot: 1, group: Security, hears: [Engineering]}
      - {name: Engineering, repeater: Water tower, slot: 2, group: Engineering}
      - {name: Direct, rx_mhz: 464.5, color_code: 1, slot: 1, group: Security}
      - {name: Shuttle, repeater: Grain elevator, rx_tone: 127.3, tx_tone: 127.3}
    channel_plans:
      - name: Hotel
        zones:
          - {name: Security, channels: [Security, Direct]}
          - {name: Engineering, channels: [Engineering, Direct]}
          - {name: Front desk, channels: [Shuttle]}
        scanned: [Security, Direct]
    configurations:
      - name: Guards
        model: AnyTone AT-D878UVII
        channel_plan: Hotel
        zones: [Security, Front desk]
        unit_contacts: true
        settings: {startup_line1: "{label}", time_out_s: 90}
        radios:
          - {serial: H-1, label: Guard 1, unit_id: 1001}
          - {serial: H-2, label: Guard 2, unit_id: 1002}
      - name: Engineers
        model: AnyTone AT-D878UV
        channel_plan: Hotel
        radios: [{serial: H-3, label: Engineer, unit_id: 1003}]
