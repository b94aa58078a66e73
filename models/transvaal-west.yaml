# A one-layer crust from refraction: the mean of all directions, with the thickness found from P.
# The table has no densities.
name: Western Transvaal
source: Willmore et al. (1952) and Gane et al. (1956), as in Sundaralingam (1971), Table 3a
rules: {density: nafe-drake}
layers:
  - {thickness: 35.4, vp: 6.10, vs: 3.66}
  - {vp: 8.27, vs: 4.73}
