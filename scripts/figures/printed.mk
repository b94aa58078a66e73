FIGURES += figures/printed.md
figures/printed.md: $(HERE)/printed.py $(HERE)/page.py \
    $(patsubst %,$(DATA)/%.csv,afric-corrected rms-derivatives delays refractor) $(DATA)/born-deep.tar | $(INSTALLED)
	$(PYTHON) $< $@
$(DATA)/afric-corrected.csv: models/afric.yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) disper $< --periods 30,63 --bolt-dorman -o $@
$(DATA)/delays.csv: models/afric.yaml $(PATHS:%=models/%.yaml) | $(DATA) $(INSTALLED)
	$(SEISTOOLS) delay models --depth 316.2 --reference $^ -o $@
$(DATA)/refractor.csv: $(HERE)/sundaralingam-picks.csv | $(DATA) $(INSTALLED)
	$(SEISTOOLS) delay refractor $< -o $@
