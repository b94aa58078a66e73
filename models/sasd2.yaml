# The shield of southern Africa.
name: SASD 2
source: Bloch, Hales and Landisman (1969), as in Sundaralingam (1971), Table 2a
layers:
  - {thickness: 8.0, vp: 5.7, vs: 3.50, density: 2.70}
  - {thickness: 12.0, vp: 6.2, vs: 3.64, density: 2.90}
  - {thickness: 8.0, vp: 6.7, vs: 3.84, density: 2.95}
  - {thickness: 8.0, vp: 6.9, vs: 3.97, density: 3.00}
  - {thickness: 9.0, vp: 7.3, vs: 4.24, density: 3.20}
  - {thickness: 25.0, vp: 8.1, vs: 4.67, density: 3.30}
  - {thickness: 50.0, vp: 8.3, vs: 4.80, density: 3.37}
  - {thickness: 150.0, vp: 7.8, vs: 4.50, density: 3.37}
  - {vp: 8.3, vs: 4.80, density: 3.40}
