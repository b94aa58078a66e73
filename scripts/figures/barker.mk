FIGURES += $(patsubst %,figures/barker-%.png,1-12 13-28 29-34 35-40 41-48)

# The last word of a file's name is its source, P or SV. Mixes of the two are sums of these.
BARKER_p := --explosion
BARKER_s := --sv-source 1
BARKER_RECORD := --moment 1e12 --stf triangle:0.2 --dt 0.02 --components ZR -q -j1
BARKER_NEAR := --distances 5 --start 2 --npts 410
BARKER_FAR := --distances 10 --start 5 --npts 510

# $(call barker_rule,NAME,MODEL,COMMAND AND OPTIONS)
define barker_rule
$(DATA)/$(1)-%.tar: models/$(2).yaml | $(DATA) $(INSTALLED)
	$(SEISTOOLS) $(3) $$< $$(BARKER_$$*) $(BARKER_RECORD) -o $$@
endef
CAGNIARD := raysynth --method cagniard
$(eval $(call barker_rule,lamb-near,lamb,$(CAGNIARD) --depth 0.5 $(BARKER_NEAR)))
$(eval $(call barker_rule,lamb-far,lamb,$(CAGNIARD) --depth 0.5 $(BARKER_FAR)))
$(eval $(call barker_rule,series-near,lamb,$(CAGNIARD) --terms 2 --depth 0.5 $(BARKER_NEAR)))
$(eval $(call barker_rule,series-far,lamb,$(CAGNIARD) --terms 2 --depth 0.5 $(BARKER_FAR)))
$(eval $(call barker_rule,first-near,barker1,$(CAGNIARD) --depth 0.5 $(BARKER_NEAR)))
$(eval $(call barker_rule,first-far,barker1,$(CAGNIARD) --depth 0.5 $(BARKER_FAR)))
$(eval $(call barker_rule,check-near,barker1,propmat --depth 0.5 $(BARKER_NEAR)))
$(eval $(call barker_rule,check-far,barker1,propmat --depth 0.5 $(BARKER_FAR)))
$(eval $(call barker_rule,shallow,barker1,$(CAGNIARD) --depth 0.05 $(BARKER_NEAR)))
$(eval $(call barker_rule,second,barker2,$(CAGNIARD) --depth 0.5 $(BARKER_NEAR)))
$(eval $(call barker_rule,third,barker3,$(CAGNIARD) --depth 0.5 $(BARKER_NEAR)))

barker_files = $(foreach name,$(1),$(patsubst %,$(DATA)/$(name)-%.tar,$(2)))
figures/barker-1-12.png: $(call barker_files,lamb-near lamb-far series-near series-far,p s)
figures/barker-13-28.png: $(call barker_files,first-near first-far,p s) $(call barker_files,check-near check-far,p)
figures/barker-29-34.png: $(call barker_files,shallow,p s)
figures/barker-35-40.png: $(call barker_files,second,p s)
figures/barker-41-48.png: $(call barker_files,third,p s)
