# The axis of the Kenya rift, from refraction. The source gives no densities.
name: Gregory rift
source: Griffiths et al. (1971), as in Sundaralingam (1971), section 1.2.2
rules: {density: nafe-drake}
layers:
  - {thickness: 3.0, vp: 3.0, vs: 1.80}
  - {thickness: 20.0, vp: 6.4, vs: 3.50}
  - {vp: 7.5, vs: 4.53}
