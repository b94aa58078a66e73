# A simplified tectonic model of East Africa, for which the thesis computes partial derivatives.
name: Tectonic
source: Sundaralingam (1971), Table 7
layers:
  - {thickness: 7.0, vp: 5.90, vs: 3.35, density: 2.67}
  - {thickness: 10.5, vp: 6.15, vs: 3.55, density: 2.77}
  - {thickness: 18.7, vp: 6.60, vs: 3.72, density: 2.98}
  - {thickness: 30.0, vp: 7.40, vs: 4.30, density: 3.24}
  - {thickness: 50.0, vp: 7.40, vs: 4.30, density: 3.24}
  - {thickness: 100.0, vp: 7.40, vs: 4.30, density: 3.30}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
