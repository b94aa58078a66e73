# The graben of south-west Germany, from Stuttgart to Oropa.
name: Germany
source: Seidl and Knopoff (1965), as in Sundaralingam (1971), Table 9
layers:
  - {thickness: 1.5, vp: 3.50, vs: 2.00, density: 2.50}
  - {thickness: 5.0, vp: 5.60, vs: 3.30, density: 2.75}
  - {thickness: 13.5, vp: 6.00, vs: 3.50, density: 2.85}
  - {thickness: 10.0, vp: 6.70, vs: 4.00, density: 3.00}
  - {thickness: 50.0, vp: 8.15, vs: 4.50, density: 3.30}
  - {thickness: 140.0, vp: 8.20, vs: 4.15, density: 3.40}
  - {thickness: 100.0, vp: 8.49, vs: 4.77, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
