format: 1
sites:
- name: Capitol Peak
  area_bit: 1
  latitude: 46.9729
  longitude: -123.1376
  haat_m: 700.0
  erp_w: 20.0
  repeaters:
  - {number: 6, channel: 5}
  - {number: 10, channel: 35}
  - {number: 14, channel: 65}
  - {number: 18, channel: 95}
  - {number: 2, channel: 125}
- name: Cougar Mountain
  area_bit: 0
  latitude: 47.5407
  longitude: -122.1092
  haat_m: 400.0
  erp_w: 60.0
  repeaters:
  - {number: 3, channel: 2, interconnect: true}
  - {number: 7, channel: 32}
  - {number: 11, channel: 62}
  - {number: 15, channel: 92}
  - {number: 19, channel: 122, installed: false}
- name: Ridge
  area_bit: 1
  call_validator: true
  repeaters:
  - {number: 3, channel: 9, controller: TC-1, sync_master: true, hang_time_ms: 500}
  - {number: 7, channel: 39, installed: false}
  reservations:
  - {home: 3, from: 200, to: 209, holder: Roamers}
coverage_areas:
- {name: King County, sites: [Cougar Mountain]}
- {name: Puget Sound, sites: [Capitol Peak, Cougar Mountain]}
licenses:
- call_sign: WXYZ000
  holder: Valley School Buses
  expires: 2036-06-30
  service: IG
  frequencies:
  - {mhz: 457.3125, station_class: MO, watts: 45.0, units: 25, emissions: [11K2F3E]}
  - {mhz: 464.5500, station_class: MO, watts: 35.0, units: 25, emissions: [11K2F3E]}
  - {mhz: 466.0375, station_class: MO, watts: 45.0, units: 25, emissions: [11K2F3E]}
- call_sign: WXYZ001
  holder: Harbor Hotel
  expires: 2099-06-30
  service: IG
  frequencies:
  - {mhz: 464.5000, station_class: MO, watts: 35.0, units: 25, emissions: [11K2F3E]}
  - {mhz: 466.2000, station_class: MO, emissions: [11K2F3E]}
- call_sign: WXYZ002
  holder: Former Cabs
  status: cancelled
customers:
- name: Alder Construction
  talk_groups:
  - {name: All call, site: Cougar Mountain, home: 3, id: 10}
  - {name: Owner, site: Cougar Mountain, home: 3, id: 200}
  configurations:
  - name: Office
    model: ESP520
    coverage_area: King County
    scan: {revert: fixed, resume_delay_s: 3}
    modes:
    - {number: 1, talk_group: All call, scan: true}
    - {number: 2, talk_group: Owner, scan: true}
    radios:
    - {serial: 520-1001, label: Office}
  - name: Owner
    model: ESP504
    coverage_area: King County
    scan: {revert: float, resume_delay_s: 3}
    modes:
    - {number: 1, talk_group: All call, scan: true}
    - {number: 2, talk_group: Owner, scan: true, alerts: [call_light]}
    radios:
    - {serial: 504-1002, label: Sedan}
  - name: Trucks
    model: ESP504
    time_out_s: 120
    coverage_area: King County
    ignition: {delay_min: 60}
    modes:
    - {number: 1, talk_group: All call, alerts: [horn]}
    radios:
    - {serial: 504-1003, label: Truck 1}
    - {serial: 504-1004, label: Truck 2}
    - {serial: 504-1005, label: Truck 3}
- name: County Road Crews
  channels:
  - {name: Roads, rx_mhz: 854.2125, tx_mhz: 809.2125, rx_tone: D023I, tx_tone: D023I}
  configurations:
  - name: Plows
    model: Ericsson MDX
    settings:
      carrier_control_s: 90
      edacs_systems:
      - channels_mhz:
        - '856.2625'
        - '857.2625'
        - '858.2625'
        groups:
        - 2-5-1
        - 2-5-2
        name: County
      ge_marc_areas:
      - busy_tone: standard
        channels_mhz:
        - '861.0125'
        - '862.0125'
        groups:
        - 508.6 2792.4
        name: Valley
        retry: true
    modes:
    - {number: 1, channel: Roads, settings: {receive_ste: true, transmit_ste: true}}
    - {number: 2, channel: Roads, name: Roads direct, settings: {direct: true}}
    radios:
    - {serial: MDX-5001, label: Plow 1, settings: {edacs_unit: 5001}}
    - {serial: MDX-5002, label: Plow 2, settings: {edacs_unit: 5002}}
- name: Former Cabs
  archived: true
  licenses:
  - WXYZ002
- name: Harbor Cable TV
  talk_groups:
  - {name: Construction, site: Cougar Mountain, home: 11, id: 42}
  - {name: Dispatcher, site: Cougar Mountain, home: 11, id: 40}
  - {name: Repair, site: Cougar Mountain, home: 11, id: 43}
  - {name: Service, site: Cougar Mountain, home: 11, id: 41}
  configurations:
  - name: All crews
    model: ESP504
    coverage_area: King County
    scan: {revert: fixed, resume_delay_s: 3, user_can_edit: true}
    modes:
    - {number: 1, talk_group: Dispatcher, scan: true, alerts: [call_light]}
    - {number: 2, talk_group: Service, scan: true}
    - {number: 3, talk_group: Construction, scan: true}
    - {number: 4, talk_group: Repair, scan: true}
    radios:
    - {serial: 504-3000, label: Dispatch desk}
    - {serial: 504-3001, label: Construction 1}
    - {serial: 504-3002, label: Construction 2}
    - {serial: 504-3003, label: Service 1}
    - {serial: 504-3004, label: Service 2}
    - {serial: 504-3005, label: Repair}
- name: Harbor Hotel
  licenses:
  - WXYZ001
  talk_groups:
  - {name: Vans, site: Ridge, home: 3, id: 12, shared_with: [Former Cabs]}
  channels:
  - {name: City, rx_mhz: 453.1000, exempt: Mutual aid}
  - {name: Desk, rx_mhz: 461.2000, tx_mhz: 466.2000, rx_tone: '127.3', tx_tone: '127.3', power: high}
  - {name: Dock, rx_mhz: 464.5000, power: 5}
  channel_plans:
  - {name: Hotel, channels: [Desk, Dock, City], scanned: [Desk]}
  configurations:
  - name: Managers
    model: Kenwood TK-8180
    keep: 7-9, 2:14
    modes:
    - {number: 1, channel: Desk}
    - {number: 2, channel: Dock, zone: '1', unnamed: true}
    - {number: 1, channel: City, zone: '10'}
    - {number: 1, channel: Dock, zone: '2', name: LOADING}
    - {number: 1, channel: Desk, zone: Night, scan: true}
    radios:
    - {serial: H6}
  - name: Shuttles
    model: Kenwood TK-8102
    settings:
      messages.line1: VAN {number}
      messages.line2: HOTEL
    unique_settings:
    - messages.line1
    channel_plan: Hotel
    radios:
    - {serial: H1, label: Van 11}
    - {serial: H2, label: Van 2, settings: {messages.line2: AIRPORT}}
    - {serial: H3, label: Van 3, state: lost}
    - {serial: H4, label: Van 4, state: in-repair}
- name: Lakeside Water
  configurations:
  - name: Pump stations
    model: SRT450R
    settings:
      eot_character: 0D
      rx_mhz: '452.2500'
    radios:
    - {serial: SRT-6001, label: North pump, settings: {output_address: 1048640, text_address_1: 1048632}}
- name: MÜLLER & SÖHNE
- name: Müller & Söhne
  channels:
  - {name: YARD, rx_mhz: 464.5500, power: high}
  - {name: Yard, rx_mhz: 464.5000}
  configurations:
  - name: =Vans
    model: Pyramid 2016
    radios:
    - {serial: '007'}
    - {serial: B1}
    - {serial: b1}
- name: Summit Ready Mix
  configurations:
  - name: Dispatch modem
    model: Pyramid 2016
    settings:
      ptt_delay_s: 0.4
      signaling: msk
    radios:
    - {serial: 2016-7001, label: Batch plant}
- name: Swift Courier
  talk_groups:
  - {name: Van 1, site: Cougar Mountain, home: 7, id: 20}
  - {name: Van 2, site: Cougar Mountain, home: 7, id: 21}
  - {name: Van 3, site: Cougar Mountain, home: 7, id: 22}
  - {name: Van 4, site: Cougar Mountain, home: 7, id: 23}
  configurations:
  - name: Dispatcher
    model: ESP520
    coverage_area: King County
    scan: {revert: float, resume_delay_s: 5}
    modes:
    - {number: 1, talk_group: Van 1, scan: true}
    - {number: 2, talk_group: Van 2, scan: true}
    - {number: 3, talk_group: Van 3, scan: true}
    - {number: 4, talk_group: Van 4, scan: true}
    radios:
    - {serial: 520-2000, label: Dispatch desk}
  - name: Van 1
    model: ESP504
    coverage_area: King County
    ignition: {delay_min: 30}
    modes:
    - {number: 1, talk_group: Van 1, alerts: [call_light, transpond]}
    radios:
    - {serial: 504-2001, label: Van 1}
  - name: Van 2
    model: ESP504
    coverage_area: King County
    ignition: {delay_min: 30}
    modes:
    - {number: 1, talk_group: Van 2, alerts: [call_light, transpond]}
    radios:
    - {serial: 504-2002, label: Van 2}
  - name: Van 3
    model: ESP504
    coverage_area: King County
    ignition: {delay_min: 30}
    modes:
    - {number: 1, talk_group: Van 3, alerts: [call_light, transpond]}
    radios:
    - {serial: 504-2003, label: Van 3}
  - name: Van 4
    model: ESP504
    coverage_area: King County
    ignition: {delay_min: 30}
    modes:
    - {number: 1, talk_group: Van 4, alerts: [call_light, transpond]}
    radios:
    - {serial: 504-2004, label: Van 4}
- name: Two Towns Appliance
  talk_groups:
  - {name: Branch desk, site: Capitol Peak, home: 6, id: 20}
  - {name: Branch service, site: Capitol Peak, home: 6, id: 21}
  - {name: City desk, site: Cougar Mountain, home: 15, id: 55}
  - {name: City service, site: Cougar Mountain, home: 15, id: 56}
  configurations:
  - name: Branch desk
    model: ESP520
    coverage_area: Puget Sound
    modes:
    - {number: 1, talk_group: Branch desk, transmit_group: Branch service, alerts: [call_light]}
    radios:
    - {serial: 520-4001, label: Branch desk}
  - name: City desk
    model: ESP520
    coverage_area: King County
    modes:
    - {number: 1, talk_group: City desk, transmit_group: City service, alerts: [call_light]}
    radios:
    - {serial: 520-4000, label: City desk}
  - name: Vans
    model: ESP604
    coverage_area: Puget Sound
    scan: {revert: fixed, resume_delay_s: 3}
    modes:
    - {number: 1, talk_group: City service, transmit_group: City desk, scan: true, alerts: [call_light]}
    - {number: 2, talk_group: Branch service, transmit_group: Branch desk, scan: true, alerts: [call_light]}
    radios:
    - {serial: 604-4002, label: Van 1}
    - {serial: 604-4003, label: Van 2}
- name: Valley School Buses
  licenses:
  - WXYZ000
  channels:
  - {name: Routes, rx_mhz: 461.0375, tx_mhz: 466.0375, rx_tone: '146.2', tx_tone: '146.2', power: high}
  - {name: Trips, rx_mhz: 452.3125, tx_mhz: 457.3125, tx_tone: D413I, power: high}
  - {name: Yard, rx_mhz: 464.5500, rx_tone: D023N, tx_tone: D023N}
  configurations:
  - name: Buses
    model: Kenwood TK-8102
    modes:
    - {number: 1, channel: Routes}
    - {number: 2, channel: Yard}
    - {number: 3, channel: Trips}
    radios:
    - {serial: B1900001, label: Bus 1}
    - {serial: B1900002, label: Bus 2}
  - name: Supervisors
    model: Kenwood TK-8180
    modes:
    - {number: 1, channel: Routes, scan: true}
    - {number: 2, channel: Yard, scan: true}
    radios:
    - {serial: '80100001', label: Supervisor}
radios:
- {serial: S1, state: spare}
- {serial: S2, state: retired}
