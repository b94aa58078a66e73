FIGURES += figures/brown-1.png figures/brown-2.png

figures/brown-1.png: $(DATA)/brown1.tar
figures/brown-2.png: $(DATA)/brown2.tar
$(DATA)/brown1.tar: DEPTH = 0.375
$(DATA)/brown2.tar: DEPTH = 0.2
$(DATA)/brown%.tar: models/brown%.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) propmat $< --depth $(DEPTH) --distances 0:0.512:0.032 --azimuth 90,270 \
	  --moment-tensor 0,0,0,0,0,1e10 --stf gaussian:0.032 --dt 0.002 --npts 450 --motion velocity \
	  --components ZE -q -j1 -o $@
