# The mean crust and upper mantle of Africa.
name: AFRIC
source: Gumper and Pomeroy (1970), as in Sundaralingam (1971), Table 2b
layers:
  - {thickness: 7.0, vp: 5.90, vs: 3.35, density: 2.70}
  - {thickness: 10.5, vp: 6.15, vs: 3.55, density: 2.80}
  - {thickness: 18.7, vp: 6.60, vs: 3.72, density: 2.85}
  - {thickness: 80.0, vp: 8.05, vs: 4.63, density: 3.30}
  - {thickness: 100.0, vp: 8.20, vs: 4.78, density: 3.44}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {thickness: 80.0, vp: 8.70, vs: 4.85, density: 3.70}
  - {vp: 9.20, vs: 5.25, density: 3.76}
