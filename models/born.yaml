# The first model for the Borrego Mountain earthquake of 1968, California. Qp is 2.5 Qs.
name: BORN
source: Panza (1988), Table II, with an assumed crust and mantle below it
layers:
  - {thickness: 0.25, vp: 1.7, vs: 1.0, density: 2.0, qp: 50, qs: 20}
  - {thickness: 0.30, vp: 2.1, vs: 1.2, density: 2.2, qp: 75, qs: 30}
  - {thickness: 1.35, vp: 2.4, vs: 1.4, density: 2.2, qp: 100, qs: 40}
  - {thickness: 0.95, vp: 3.3, vs: 1.9, density: 2.4, qp: 250, qs: 100}
  - {thickness: 1.65, vp: 4.3, vs: 2.5, density: 2.5, qp: 500, qs: 200}
  # The table ends here. What follows is assumed: a two-layer crust to 20 km over a uniform mantle.
  - {thickness: 7.0, vp: 6.2, vs: 3.6, density: 2.8, qp: 1000, qs: 400}
  - {thickness: 8.5, vp: 7.1, vs: 4.1, density: 3.0, qp: 1000, qs: 400}
  - {vp: 7.8, vs: 4.5, density: 3.3, qp: 1000, qs: 400}
