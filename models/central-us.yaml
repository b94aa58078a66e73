# The central United States.
name: Central United States
source: Sundaralingam (1971), Table 9
layers:
  - {thickness: 11.0, vp: 6.10, vs: 3.50, density: 2.7}
  - {thickness: 9.0, vp: 6.40, vs: 3.68, density: 2.9}
  - {thickness: 18.0, vp: 6.70, vs: 3.94, density: 2.9}
  - {thickness: 24.0, vp: 8.15, vs: 4.75, density: 3.3}
  - {thickness: 40.0, vp: 8.20, vs: 4.61, density: 3.3}
  - {thickness: 180.0, vp: 8.20, vs: 4.45, density: 3.3}
  - {vp: 8.70, vs: 4.80, density: 3.6}
