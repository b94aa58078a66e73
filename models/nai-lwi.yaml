# Nairobi to Lwiro.
name: NAI-LWI
source: Sundaralingam (1971), Table 10, model 5
layers:
  - {thickness: 0.18, vp: 3.50, vs: 2.00, density: 2.27}
  - {thickness: 7.00, vp: 5.90, vs: 3.40, density: 2.67}
  - {thickness: 10.50, vp: 6.15, vs: 3.55, density: 2.77}
  - {thickness: 18.70, vp: 6.59, vs: 3.79, density: 2.98}
  - {thickness: 120.08, vp: 7.68, vs: 4.41, density: 3.30}
  - {thickness: 159.91, vp: 8.17, vs: 4.69, density: 3.40}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
