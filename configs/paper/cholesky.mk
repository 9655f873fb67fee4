# The Cholesky SV model, on the prices that DAX_DATA names or else on the shipped exchange rates.
# The paper draws B_t on day 1,150, and its scores use the last 500 days.
ifdef DAX_DATA
  MARKET := dax
  DAY_1150 := 2006-03-22
  LAST_500 := 2009-09-17
else
  MARKET := currencies
  DAY_1150 := 2016-07-04
  LAST_500 := 2020-01-23
endif
CHOLESKY := $(PAPER)/$(MARKET)
CHOLESKY_DATA := $(CHOLESKY)/$(call data_stamp,$(or $(DAX_DATA),data/ecb_rates.csv))
CHOLESKY_CONFIG := configs/paper/$(MARKET).yaml $(call use_data,$(DAX_DATA)) \
  $(call if_quick,mcmc.chains=1 mcmc.burnin=20 mcmc.draws=20 lpds.last=3 lpds.draws=40)
ROW_CONFIG := configs/paper/$(MARKET)_row10.yaml $(call use_data,$(DAX_DATA)) \
  $(call if_quick,mcmc.chains=2 mcmc.burnin=50 mcmc.draws=100)

SYSTEM_FITS := $(CHOLESKY)/inverse_gamma.h5 $(CHOLESKY)/double_gamma.h5
ROW_FITS := $(patsubst %,$(CHOLESKY)/row10-%.h5,double_gamma lasso inverse_gamma)
SCORE_FIGURES := $(CHOLESKY)/scores.$(FIGURE) $(CHOLESKY)/cumulative.$(FIGURE)

paper-cholesky: $(SCORE_FIGURES) $(addprefix $(CHOLESKY)/,row10.md scores.md \
  $(addsuffix .$(FIGURE),shrinkage heat_maps row10_densities row10_paths approximations))

$(SYSTEM_FITS) $(ROW_FITS) $(CHOLESKY)/scores.h5: $(SETTINGS) $(CHOLESKY_DATA) | $(READY)

$(SYSTEM_FITS): $(CHOLESKY)/%.h5:
	$(TVPSHRINK) fit $(CHOLESKY_CONFIG) --set prior.type=$* $(RUN_OUTPUT)

$(ROW_FITS): $(CHOLESKY)/row10-%.h5:
	$(TVPSHRINK) fit $(ROW_CONFIG) --set prior.type=$* $(RUN_OUTPUT)

$(CHOLESKY)/scores.h5:
	$(TVPSHRINK) lpds $(CHOLESKY_CONFIG) --set data.start=$(LAST_500) $(RUN_OUTPUT)

$(CHOLESKY)/row10.md: $(ROW_FITS)
	$(TABLE) > $@

$(CHOLESKY)/scores.md: $(CHOLESKY)/scores.h5
	$(TABLE) > $@

$(CHOLESKY)/shrinkage.$(FIGURE): $(CHOLESKY)/double_gamma.h5
	$(PLOT) -k shrinkage

$(CHOLESKY)/heat_maps.$(FIGURE): $(SYSTEM_FITS)
	$(PLOT) -k contemporaneous --at $(DAY_1150)

$(CHOLESKY)/row10_densities.$(FIGURE): $(ROW_FITS)
	$(PLOT) -k densities --height 15

$(CHOLESKY)/row10_paths.$(FIGURE): $(CHOLESKY)/row10-inverse_gamma.h5 $(CHOLESKY)/row10-double_gamma.h5
	$(PLOT) -k paths --side-by-side --height 17

$(SCORE_FIGURES): $(CHOLESKY)/%.$(FIGURE): $(CHOLESKY)/scores.h5
	$(PLOT) -k $*

$(CHOLESKY)/approximations.$(FIGURE): $(CHOLESKY)/scores.h5
	$(PLOT) -k approximations --variant double_gamma
