# Irpinia, southern Italy. The table's last layer, 47.5 km thick, is the half-space here. Qp is 2.5 Qs.
name: IRPI
source: Panza (1988), Table V
layers:
  - {thickness: 0.05, vp: 1.55, vs: 0.90, density: 2.3, qp: 50, qs: 20}
  - {thickness: 0.20, vp: 1.90, vs: 1.10, density: 2.3, qp: 50, qs: 20}
  - {thickness: 0.25, vp: 2.25, vs: 1.30, density: 2.3, qp: 75, qs: 30}
  - {thickness: 0.25, vp: 2.60, vs: 1.50, density: 2.3, qp: 75, qs: 30}
  - {thickness: 0.25, vp: 2.77, vs: 1.60, density: 2.3, qp: 125, qs: 50}
  - {thickness: 1.00, vp: 3.00, vs: 1.70, density: 2.3, qp: 250, qs: 100}
  - {thickness: 8.00, vp: 5.60, vs: 3.20, density: 2.8, qp: 1000, qs: 400}
  - {thickness: 5.00, vp: 5.70, vs: 3.30, density: 2.8, qp: 1000, qs: 400}
  - {thickness: 5.00, vp: 4.80, vs: 3.10, density: 2.8, qp: 1000, qs: 400}
  - {thickness: 17.00, vp: 6.80, vs: 3.90, density: 2.9, qp: 1000, qs: 400}
  - {vp: 8.10, vs: 4.65, density: 3.4, qp: 1000, qs: 400}
