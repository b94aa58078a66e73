# The mantle of the East Pacific Rise under the crust of AFRIC, as the thesis compares it. It has no ocean.
name: East Pacific Rise
source: Knopoff, Schlue and Schwab (1970), as in Sundaralingam (1971), Table 9
layers:
  - {thickness: 7.0, vp: 5.90, vs: 3.35, density: 2.70}
  - {thickness: 10.5, vp: 6.15, vs: 3.55, density: 2.80}
  - {thickness: 18.7, vp: 6.60, vs: 3.72, density: 2.85}
  - {thickness: 86.0, vp: 8.00, vs: 4.45, density: 3.44}
  - {thickness: 46.0, vp: 7.95, vs: 3.50, density: 3.44}
  - {thickness: 47.0, vp: 8.23, vs: 4.54, density: 3.44}
  - {thickness: 100.0, vp: 8.49, vs: 4.77, density: 3.53}
  - {vp: 8.81, vs: 4.89, density: 3.60}
