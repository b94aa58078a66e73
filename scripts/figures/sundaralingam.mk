FIGURES += $(patsubst %,figures/sundaralingam-%.png,10 12 13 14 18 23-24 32 33 35)

THESIS_BAND := --periods 15:62:1
PATHS := aae-nai aae-nai-1967 bul-nai aae-lwi nai-lwi bul-lwi
DISTANT_EVENT := --depth 15 --double-couple 20/50/-60 --mw 5.8 --stf triangle:6 --modes 0 --dt 1 -q -j1

$(DATA)/%-curves.csv: models/%.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) disper $< $(THESIS_BAND) --wave both --columns phase,group -o $@

figures/sundaralingam-10.png: $(DATA)/filtered.png
$(DATA)/filtered.png: models/aae-nai.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) modesum $< $(DISTANT_EVENT) --distances 2000 --components Z --instrument wwssn \
	  | $(SEISTOOLS) groupvel - --periods log:10:70:25 --inventory wwssn --reference $< -q -j1 \
	    --plot $@ -o $(@:.png=.csv)

figures/sundaralingam-12.png: $(DATA)/derivatives.csv
$(DATA)/derivatives.csv: models/tectonic.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) kernels $< --periods 10:70:1 --wave both --parameters vs -o $@

figures/sundaralingam-13.png: $(DATA)/tectonic-curves.csv

figures/sundaralingam-14.png: $(DATA)/rms-derivatives.csv
$(DATA)/rms-derivatives.csv: models/tectonic.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) kernels $< $(THESIS_BAND) --wave both --summary rms -o $@

figures/sundaralingam-18.png: \
    $(patsubst %,$(DATA)/%-curves.csv,aae-nai germany central-us east-pacific-rise mid-atlantic-ridge)

# $(call misfit_map,NAME,MODEL,DATA TYPES,TWO PARAMETERS WITH THEIR RANGES)
define misfit_map
$(DATA)/map-$(1).csv: models/$(2).yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) disper $$< $(THESIS_BAND) --columns $(3) \
	  | $(SEISTOOLS) invert - --start $$< --error 0.03 --vp fixed --density fixed --map $(4) -q -j1 -o $$@
endef
BOTH := phase,group
$(eval $(call misfit_map,23-both,tectonic,$(BOTH),vs3=3.32:4.12:0.025 vs4=3.9:4.7:0.025))
$(eval $(call misfit_map,23-phase,tectonic,phase,vs3=3.32:4.12:0.025 vs4=3.9:4.7:0.025))
$(eval $(call misfit_map,24-both,tectonic,$(BOTH),vs5=3.9:4.7:0.025 vs6=3.9:4.7:0.025))
$(eval $(call misfit_map,24-phase,tectonic,phase,vs5=3.9:4.7:0.025 vs6=3.9:4.7:0.025))
$(eval $(call misfit_map,33,aae-nai,$(BOTH),vs5=3.82:4.62:0.025 vs6=4.13:4.93:0.025))
figures/sundaralingam-23-24.png: $(patsubst %,$(DATA)/map-%.csv,23-both 23-phase 24-both 24-phase)
figures/sundaralingam-33.png: $(DATA)/map-33.csv

figures/sundaralingam-32.png: $(PATHS:%=$(DATA)/%-recovered.yaml) $(PATHS:%=models/%.yaml)
$(DATA)/%-recovered.yaml: models/%.yaml $(HERE)/sundaralingam-start.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) disper $< --periods 15:62:3 --wave both --columns phase,group \
	  | $(SEISTOOLS) invert - --start $(word 2,$^) --vp ratio --error 0.03 -q -j1 -o $@

# The thesis gives no Q against depth. The slow upper mantle (vp 7.x km/s) gets a low one.
figures/sundaralingam-35.png: $(foreach path,aae-nai bul-nai,$(DATA)/$(path)-measured-q.csv $(DATA)/$(path)-true-q.csv)
$(DATA)/aae-nai-lossy.yaml: MANTLE_Q = qp: 135, qs: 60
$(DATA)/bul-nai-lossy.yaml: MANTLE_Q = qp: 450, qs: 200
$(DATA)/aae-nai-lossy.yaml $(DATA)/bul-nai-lossy.yaml: $(DATA)/%-lossy.yaml: models/%.yaml | $(DATA)
	sed -e '/vp: 7\./s/}/, $(MANTLE_Q)}/' -e t -e 's/}/, qp: 900, qs: 400}/' $< > $@
$(DATA)/%-true-q.csv: $(DATA)/%-lossy.yaml | $(INSTALLED)
	$(SEISTOOLS) disper $< $(THESIS_BAND) --wave both --columns q -o $@
$(DATA)/aae-nai-measured-q.csv: STATIONS = 3000,4170
$(DATA)/bul-nai-measured-q.csv: STATIONS = 3000,5280
$(DATA)/%-measured-q.csv: $(DATA)/%-lossy.yaml | $(INSTALLED)
	$(SEISTOOLS) modesum $< $(DISTANT_EVENT) --distances $(STATIONS) --components ZT \
	  | $(SEISTOOLS) qmeasure - --periods 15:60:5 --wave both -q -j1 -o $@
