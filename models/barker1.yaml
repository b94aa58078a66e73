# A layer over a half-space. A test case, not a real earth.
name: Barker I
source: Barker (1970), Table 1, Model I
layers:
  - {thickness: 1.0, vp: 1.73, vs: 1.00, density: 1.00}
  - {vp: 1.90, vs: 1.10, density: 1.65}
