FIGURES += $(patsubst %,figures/maguire-%.png,55-58 59 60 61 64 section)

figures/maguire-55-58.png: $(DATA)/zoeppritz.png
$(DATA)/zoeppritz.png: models/maguire.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) coeff $< --incident p --incident sv --from both --plot $@ -o $(@:.png=.csv)

figures/maguire-59.png: $(DATA)/free-surface.png
$(DATA)/free-surface.png: | $(DATA) $(INSTALLED)
	$(SEISTOOLS) coeff --upper 6.35,3.67,2.8 --kind free-surface --incident p --incident sv \
	  --plot $@ -o $(@:.png=.csv)

figures/maguire-60.png: $(DATA)/head-waves.png
$(DATA)/head-waves.png: models/maguire.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) coeff $< --kind head-waves --ratios 0.02:0.98:0.005 --poisson 0.15,0.35 --poisson 0.35,0.15 \
	  --plot $@ -o $(@:.png=.csv)

figures/maguire-61.png: $(DATA)/surface-motion.csv
$(DATA)/surface-motion.csv: | $(DATA) $(INSTALLED)
	$(SEISTOOLS) coeff --upper 1.7320508,1,1 --kind surface-motion --angles 0:35.2:0.1,35.26439,35.3:90:0.1 -o $@

figures/maguire-64.png: $(patsubst %,$(DATA)/wavelet-%.tar,1 2 3 4)
$(DATA)/wavelet-%.tar: models/lamb.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) raysynth $< --depth 17.3 --distances 0 --explosion --p-only --stf mueller:0.32:$* \
	  --start 9.95 --dt 0.002 --npts 210 --components Z -q -j1 -o $@

figures/maguire-section.png: $(DATA)/rift-section.png
$(DATA)/rift-section.png: models/gregory-rift.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) raysynth $< --depth 10 --distances 20:220:10 --explosion --stf mueller:0.32:2 --after-first 7 \
	  --reduce 7.5 --dt 0.02 --components Z -q -j1 --plot $@ -o $(@:.png=.tar)
