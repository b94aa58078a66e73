# A uniform half-space with the properties of the layer of Barker I.
name: Lamb's problem
source: Barker (1970), Figures 1-12
layers:
  - {vp: 1.73, vs: 1.00, density: 1.00}
