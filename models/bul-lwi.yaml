# Bulawayo to Lwiro.
name: BUL-LWI
source: Sundaralingam (1971), Table 10, model 6
layers:
  - {thickness: 7.0, vp: 5.90, vs: 3.35, density: 2.67}
  - {thickness: 10.5, vp: 6.15, vs: 3.55, density: 2.77}
  - {thickness: 18.7, vp: 6.70, vs: 3.66, density: 2.98}
  - {thickness: 80.0, vp: 8.05, vs: 4.67, density: 3.33}
  - {thickness: 100.0, vp: 8.20, vs: 4.72, density: 3.44}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
