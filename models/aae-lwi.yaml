# Addis Ababa to Lwiro.
name: AAE-LWI
source: Sundaralingam (1971), Table 10, model 4
layers:
  - {thickness: 1.06, vp: 3.50, vs: 2.00, density: 2.27}
  - {thickness: 7.00, vp: 5.90, vs: 3.40, density: 2.67}
  - {thickness: 10.50, vp: 6.15, vs: 3.55, density: 2.77}
  - {thickness: 24.70, vp: 7.11, vs: 4.09, density: 2.98}
  - {thickness: 41.57, vp: 7.56, vs: 4.35, density: 3.24}
  - {thickness: 138.43, vp: 7.90, vs: 4.54, density: 3.30}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
