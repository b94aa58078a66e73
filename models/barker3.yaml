# Barker I with higher vp. The table's Poisson ratios disagree with its velocities, which are used.
name: Barker III
source: Barker (1970), Table 1, Model III
layers:
  - {thickness: 1.0, vp: 2.16, vs: 1.00, density: 1.00}
  - {vp: 2.29, vs: 1.10, density: 1.65}
