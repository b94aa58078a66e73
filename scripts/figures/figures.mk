# The figures of the five works. Commands write into figures/data/, and WORK.py lays out figures/WORK-NUMBER.png.
# A recipe's first prerequisite, $<, is its model.

HERE := scripts/figures
DATA := figures/data
WORKS := maguire barker panza brown sundaralingam
FIGURES :=

include $(WORKS:%=$(HERE)/%.mk) $(HERE)/printed.mk $(HERE)/gallery.mk

.PHONY: figures
figures: $(FIGURES)

define layout_rule
$(filter figures/$(1)-%.png,$(FIGURES)): $(HERE)/$(1).py $(HERE)/page.py | $(INSTALLED)
	$(PYTHON) $(HERE)/$(1).py $$@
endef
$(foreach work,$(WORKS),$(eval $(call layout_rule,$(work))))

$(DATA):
	mkdir -p $@
