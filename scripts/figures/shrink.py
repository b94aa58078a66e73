"""Copy a PNG at a size fit for the repository: shrink.py SOURCE COPY."""

import sys

from PIL import Image  # installed with matplotlib

WIDTH, COLOURS = 900, 256

with Image.open(sys.argv[1]) as image:
    small = image.convert("RGB")
small.thumbnail((WIDTH, 2 * WIDTH), Image.Resampling.LANCZOS)
small.quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(sys.argv[2], optimize=True)
