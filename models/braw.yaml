# The Imperial Valley, for the Brawley earthquake of 1976, California. Qp is 2.5 Qs.
name: BRAW
source: Panza (1988), Table IV, with an assumed crust and mantle below it
layers:
  - {thickness: 0.45, vp: 1.7, vs: 0.75, density: 2.0, qp: 50, qs: 20}
  - {thickness: 0.50, vp: 2.1, vs: 0.92, density: 2.2, qp: 50, qs: 20}
  - {thickness: 1.15, vp: 2.6, vs: 1.50, density: 2.3, qp: 75, qs: 30}
  - {thickness: 1.30, vp: 3.7, vs: 2.13, density: 2.4, qp: 250, qs: 100}
  - {thickness: 2.50, vp: 4.7, vs: 2.71, density: 2.6, qp: 500, qs: 200}
  # The table ends here. What follows is assumed: a two-layer crust to 20 km over a uniform mantle.
  - {thickness: 5.6, vp: 6.2, vs: 3.6, density: 2.8, qp: 1000, qs: 400}
  - {thickness: 8.5, vp: 7.1, vs: 4.1, density: 3.0, qp: 1000, qs: 400}
  - {vp: 7.8, vs: 4.5, density: 3.3, qp: 1000, qs: 400}
