# Brown 1 with a thinner layer, closer to the GLISP oil-sand site in Alberta.
name: Brown 2
source: Brown (1988), chapter 4, Model 2
units: m
layers:
  - {thickness: 225, vp: 2000, vs: 1150, density: 2100}
  - {vp: 2600, vs: 1800, density: 2400}
