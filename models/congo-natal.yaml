# The shield between the Congo and Pietermaritzburg, from a higher Rayleigh mode.
name: Congo-Natal
source: Oliver, Dorman and Sutton (1959), as in Sundaralingam (1971), Table 1b
layers:
  - {thickness: 2.222, vp: 5.20, vs: 3.00, density: 2.550}
  - {thickness: 17.778, vp: 6.32, vs: 3.65, density: 2.817}
  - {thickness: 20.000, vp: 6.58, vs: 3.80, density: 2.922}
  - {vp: 8.14, vs: 4.70, density: 3.300}
