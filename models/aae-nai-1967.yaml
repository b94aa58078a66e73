# Addis Ababa to Nairobi along the rift, from the Love waves of one earthquake.
name: AAE-NAI (26 July 1967)
source: Sundaralingam (1971), Table 10, model 2
layers:
  - {thickness: 0.27, vp: 3.50, vs: 2.00, density: 2.27}
  - {thickness: 7.00, vp: 5.90, vs: 3.40, density: 2.67}
  - {thickness: 10.50, vp: 6.15, vs: 3.50, density: 2.77}
  - {thickness: 10.67, vp: 6.90, vs: 3.98, density: 2.98}
  - {thickness: 101.92, vp: 7.42, vs: 4.24, density: 3.24}
  - {thickness: 78.07, vp: 6.96, vs: 4.00, density: 3.30}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
