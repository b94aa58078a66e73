# A two-layer crust from refraction, with the thicknesses found from P.
# The table has no densities, and no vs for the mantle.
name: Eastern Transvaal
source: Hales and Sacks (1959), as in Sundaralingam (1971), Table 3b
rules: {vp_vs: 1.74, density: nafe-drake}
layers:
  - {thickness: 28.2, vp: 6.03, vs: 3.62}
  - {thickness: 8.4, vp: 7.19, vs: 4.04}
  - {vp: 7.96}
