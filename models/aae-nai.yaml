# Addis Ababa to Nairobi. The sediment's density is printed as 2.77; it is 2.27 in the table's other models.
name: AAE-NAI
source: Sundaralingam (1971), Table 10, model 1
layers:
  - {thickness: 0.86, vp: 3.50, vs: 2.00, density: 2.27}
  - {thickness: 7.00, vp: 5.90, vs: 3.40, density: 2.67}
  - {thickness: 10.50, vp: 6.15, vs: 3.55, density: 2.77}
  - {thickness: 19.30, vp: 6.90, vs: 3.96, density: 2.98}
  - {thickness: 81.00, vp: 7.35, vs: 4.22, density: 3.24}
  - {thickness: 99.00, vp: 7.89, vs: 4.53, density: 3.30}
  - {thickness: 100.0, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
