FIGURES += $(patsubst %,figures/panza-%.png,3 6 8 9-10 12-15 17 19)

# The Rayleigh wave of a half-space with Qp = Qs disperses exactly as its body waves do.
PANZA_EXPONENTS := -0.3 0 0.3
figures/panza-3.png: $(PANZA_EXPONENTS:%=$(DATA)/exponent_%.csv)
$(DATA)/exponent_%.csv: models/lamb.yaml | $(DATA) $(INSTALLED)
	(echo 'q_exponent: $*'; sed 's/}/, qp: 100, qs: 100}/' $<) \
	  | $(SEISTOOLS) disper - --frequencies log:0.01:100:81 -o $@

figures/panza-6.png: $(DATA)/shield-modes.csv
$(DATA)/shield-modes.csv: | $(DATA) $(INSTALLED)
	$(SEISTOOLS) disper ak135 --periods log:2:200:60 --modes 0:3 --columns phase -q -j1 -o $@

RAYLEIGH_SUM = $(SEISTOOLS) modesum $< --wave rayleigh -q -j1 -o $@
STRONG_MOTION := --dt 0.1 --max-frequency 1.25 --components ZR

BORREGO = $(RAYLEIGH_SUM) --distances 60 --azimuth 130 $(STRONG_MOTION) --npts 900
BORREGO_FAULT := strike: 318, dip: 80, rake: 180, moment: 1.1e19
figures/panza-8.png: $(patsubst %,$(DATA)/%.tar,born-deep born-step born-2 bory-3)
figures/panza-9-10.png: $(DATA)/bory-3.tar $(DATA)/bory-late.tar
$(DATA)/born-deep.tar: EVENT = depth: 8, stf: step
$(DATA)/born-step.tar: EVENT = depth: 4.5, stf: step
$(DATA)/born-2.tar: EVENT = depth: 4.5, stf: "triangle:2"
$(DATA)/bory-3.tar: EVENT = depth: 4.5, stf: "triangle:3"
$(DATA)/bory-late.tar: EVENT = depth: 8, delay: 6, stf: "triangle:1"
$(DATA)/born-%.tar: models/born.yaml | $(DATA) $(INSTALLED)
	echo 'sources: [{$(BORREGO_FAULT), $(EVENT)}]' | $(BORREGO) --source -
$(DATA)/bory-%.tar: models/bory.yaml | $(DATA) $(INSTALLED)
	echo 'sources: [{$(BORREGO_FAULT), $(EVENT)}]' | $(BORREGO) --source -

figures/panza-12-15.png: $(patsubst %,$(DATA)/braw-%.tar,first first-moved second third third-dipping)
$(DATA)/braw-first.tar: EVENT = depth: 3.5, dip: 90
$(DATA)/braw-first-moved.tar: EVENT = depth: 3.5, dip: 90, north: 2.4, east: -1.8
$(DATA)/braw-second.tar: EVENT = depth: 7, dip: 90, delay: 14.3
$(DATA)/braw-third.tar: EVENT = depth: 3.5, dip: 90, delay: 17
$(DATA)/braw-third-dipping.tar: EVENT = depth: 3.5, dip: 80, delay: 17
$(DATA)/braw-%.tar: models/braw.yaml $(HERE)/brawley-stations.csv | $(DATA) $(INSTALLED)
	echo 'sources: [{strike: 323, rake: 180, moment: 7e16, stf: "triangle:1", $(EVENT)}]' \
	  | $(RAYLEIGH_SUM) --source - --stations $(word 2,$^) $(STRONG_MOTION) --npts 800

ACCELEROGRAM := --motion acceleration --components Z --dt 0.025 --max-frequency 10

figures/panza-17.png: $(DATA)/irpi-point.tar
$(DATA)/irpi-point.tar: models/irpi.yaml | $(DATA) $(INSTALLED)
	$(RAYLEIGH_SUM) --depth 6 --distances 10,30,50,100 --azimuth 68 --double-couple 0/15/75 --moment 1e15 \
	  $(ACCELEROGRAM) --npts 2400

figures/panza-19.png: $(DATA)/irpi-rupture.tar
$(DATA)/irpi-rupture.tar: models/irpi.yaml $(HERE)/irpinia-source.yaml $(HERE)/irpinia-stations.csv \
    | $(DATA) $(INSTALLED)
	$(RAYLEIGH_SUM) --source $(word 2,$^) --stations $(word 3,$^) --epicentre 40.7667,15.3 \
	  $(ACCELEROGRAM) --npts 2000
