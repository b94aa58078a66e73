# The final model for the Borrego Mountain earthquake of 1968, California. Qp is 2.5 Qs.
name: BORY
source: Panza (1988), Table III, with an assumed crust and mantle below it
layers:
  - {thickness: 0.50, vp: 1.70, vs: 1.00, density: 2.0, qp: 375, qs: 150}
  - {thickness: 0.25, vp: 2.30, vs: 1.35, density: 2.2, qp: 375, qs: 150}
  - {thickness: 0.25, vp: 2.45, vs: 1.45, density: 2.2, qp: 375, qs: 150}
  - {thickness: 1.60, vp: 2.70, vs: 1.60, density: 2.2, qp: 375, qs: 150}
  - {thickness: 0.55, vp: 3.30, vs: 1.90, density: 2.4, qp: 200, qs: 80}
  - {thickness: 1.35, vp: 4.30, vs: 2.50, density: 2.5, qp: 200, qs: 80}
  # The table ends here. What follows is assumed: a two-layer crust to 20 km over a uniform mantle.
  - {thickness: 7.0, vp: 6.2, vs: 3.6, density: 2.8, qp: 1000, qs: 400}
  - {thickness: 8.5, vp: 7.1, vs: 4.1, density: 3.0, qp: 1000, qs: 400}
  - {vp: 7.8, vs: 4.5, density: 3.3, qp: 1000, qs: 400}
