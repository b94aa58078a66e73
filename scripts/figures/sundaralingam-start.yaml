# An assumed start for the inversions of Figure 32, with the layers and free values of Table 10.
layers:
  - {thickness: {start: 0.5, min: 0, max: 2}, vp: 3.50, vs: 2.00, density: 2.27}
  - {thickness: 7.0, vp: 5.90, vs: 3.40, density: 2.67}
  - {thickness: 10.5, vp: 6.15, vs: {start: 3.55, min: 3.3, max: 3.8}, density: 2.77}
  - {thickness: {start: 18.7, min: 8, max: 30}, vp: 6.60, vs: {start: 3.79, min: 3.5, max: 4.2}, density: 2.98}
  - {thickness: {start: 80, min: 30, max: 140}, vp: 7.66, vs: {start: 4.40, min: 4.0, max: 4.8}, density: 3.24}
  - {thickness: 100, vp: 7.66, vs: {start: 4.40, min: 3.8, max: 4.9}, density: 3.30}
  - {thickness: 100, vp: 8.30, vs: 4.65, density: 3.53}
  - {vp: 8.70, vs: 4.85, density: 3.70}
