# The mantle of the Mid-Atlantic Ridge under the crust of AFRIC, as the thesis compares it. It has no ocean.
name: Mid-Atlantic Ridge
source: Francis (1969), as in Sundaralingam (1971), Table 9
layers:
  - {thickness: 7.0, vp: 5.90, vs: 3.35, density: 2.70}
  - {thickness: 10.5, vp: 6.15, vs: 3.55, density: 2.80}
  - {thickness: 18.7, vp: 6.60, vs: 3.72, density: 2.85}
  - {thickness: 240.0, vp: 7.40, vs: 4.20, density: 3.24}
  - {thickness: 100.0, vp: 8.20, vs: 4.50, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
