# `make gallery` refreshes the small copies that docs/gallery.md shows.
GALLERY := maguire-section barker-1-12 panza-9-10 brown-2 sundaralingam-23-24 sundaralingam-32

.PHONY: gallery
gallery: $(GALLERY:%=docs/gallery/%.png)

docs/gallery/%.png: figures/%.png
	$(PYTHON) $(HERE)/shrink.py $< $@
