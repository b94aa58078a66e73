# Barker I with a softer layer. The table's Poisson ratio disagrees with its velocities, which are used.
name: Barker II
source: Barker (1970), Table 1, Model II
layers:
  - {thickness: 1.0, vp: 1.73, vs: 0.76, density: 1.17}
  - {vp: 1.90, vs: 1.10, density: 1.65}
