# Bulawayo to Nairobi.
name: BUL-NAI
source: Sundaralingam (1971), Table 10, model 3
layers:
  - {thickness: 0.11, vp: 3.50, vs: 2.00, density: 2.27}
  - {thickness: 7.00, vp: 5.90, vs: 3.40, density: 2.67}
  - {thickness: 10.50, vp: 6.15, vs: 3.50, density: 2.77}
  - {thickness: 16.58, vp: 6.58, vs: 3.78, density: 2.98}
  - {thickness: 88.62, vp: 7.84, vs: 4.50, density: 3.24}
  - {thickness: 91.37, vp: 7.45, vs: 4.33, density: 3.30}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
