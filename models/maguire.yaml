# The two media of the thesis's reflection and transmission coefficients. The thickness is assumed.
name: Maguire's interface
source: Maguire (1974), Figures 55-58
rules: {density: nafe-drake}
layers:
  - {thickness: 10.0, vp: 5.8, vs: 3.2}
  - {vp: 6.4, vs: 3.6}
