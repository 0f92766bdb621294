# An invented license for the mobiles of school-buses.yaml. The repeaters are another licensee's.
format: 1

licenses:
  - call_sign: WXYZ000
    holder: Valley School Buses
    service: IG
    expires: 2036-06-30
    frequencies:
      - {mhz: 457.3125, station_class: MO, emissions: [11K2F3E], watts: 45, units: 25}
      - {mhz: 464.55, station_class: MO, emissions: [11K2F3E], watts: 35, units: 25}
      - {mhz: 466.0375, station_class: MO, emissions: [11K2F3E], watts: 45, units: 25}

customers:
  - {name: Valley School Buses, licenses: [WXYZ000]}
