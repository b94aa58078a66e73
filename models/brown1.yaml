# A layer over a half-space at the scale of an oil-sand reservoir.
name: Brown 1
source: Brown (1988), chapter 4, Model 1
units: m
layers:
  - {thickness: 400, vp: 2000, vs: 1150, density: 2100}
  - {vp: 2600, vs: 1800, density: 2400}
