# The prior, one simulated data set, and the Monte Carlo study.
SIMULATION := $(PAPER)/simulation
SIMULATION_CONFIG := configs/paper/simulation.yaml $(call if_quick,mcmc.burnin=200 mcmc.draws=500)
SIMULATION_FITS := $(SIMULATION)/double_gamma.h5 $(SIMULATION)/lasso.h5
PRIOR_FIGURES := $(SIMULATION)/prior_density.$(FIGURE) $(SIMULATION)/prior_draws.$(FIGURE)

paper-simulation: $(PRIOR_FIGURES) $(addprefix $(SIMULATION)/,\
  accuracy.md densities.$(FIGURE) paths.$(FIGURE))

$(PRIOR_FIGURES): $(SIMULATION)/%.$(FIGURE): | $(READY)
	$(TVPSHRINK) plot -k $* -o $@

$(SIMULATION)/series.csv: $(SETTINGS) | $(READY)
	@mkdir -p $(@D)
	$(TVPSHRINK) simulate $(SIMULATION_CONFIG) --set simulate.replications=null -o $@

$(SIMULATION_FITS): $(SIMULATION)/%.h5: $(SIMULATION)/series.csv
	$(TVPSHRINK) fit $(SIMULATION_CONFIG) --variant $* $(call use_data,$<) $(RUN_OUTPUT)

$(SIMULATION)/study.h5: $(SETTINGS) | $(READY)
	@mkdir -p $(@D)
	$(TVPSHRINK) simulate $(SIMULATION_CONFIG) $(call if_quick,simulate.replications=10) $(RUN_OUTPUT)

$(SIMULATION)/accuracy.md: $(SIMULATION)/study.h5
	$(TABLE) -t accuracy > $@

$(SIMULATION)/densities.$(FIGURE): $(SIMULATION_FITS)
	$(PLOT) -k densities

$(SIMULATION)/paths.$(FIGURE): $(SIMULATION_FITS)
	$(PLOT) -k paths --side-by-side
