# Panza (1988), section 8.3. The map that placed the sources is lost, so the strike and the places are assumed.
sources:
  - &first {depth: 17.5, strike: 315, dip: 70, rake: 230, moment: 3e18, stf: "triangle:0.6"}
  - {<<: *first, delay: 0.3}
  - {<<: *first, north: 10.6, east: -10.6, delay: 9.4, moment: 5e18}
