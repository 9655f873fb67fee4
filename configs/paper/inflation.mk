# The Phillips curve, on the euro-area file that ECB_DATA names or else on the shipped US data.
ifdef ECB_DATA
  ECONOMY := euro_inflation
  PREDICTORS := euribor_3m euribor_1y m3 unemployment
else
  ECONOMY := us_inflation
  PREDICTORS := pi_l0 bill_rate m1 unemployment
endif
INFLATION := $(PAPER)/$(ECONOMY)
INFLATION_DATA := $(INFLATION)/$(call data_stamp,$(or $(ECB_DATA),data/us_macro.csv))
INFLATION_CONFIG := configs/paper/$(ECONOMY).yaml $(call use_data,$(ECB_DATA)) \
  $(call if_quick,mcmc.chains=2 mcmc.burnin=100 mcmc.draws=300 lpds.last=8 lpds.draws=100)
SHOWN := $(addprefix --coefficient ,$(PREDICTORS))

inflation_runs = $(1:%=$(INFLATION)/%.h5)
PRIOR_FITS := $(call inflation_runs,double_gamma lasso fixed_a)
RATE_FITS := $(call inflation_runs,rate_1 rate_2 rate_5)
HYPERPRIOR_FITS := $(RATE_FITS) $(call inflation_runs,double_gamma)
SAMPLER_FITS := $(call inflation_runs,double_gamma-gibbs double_gamma-asis lasso-gibbs lasso-asis)
INFLATION_SCORES := $(call inflation_runs,scores scores_no_look_ahead)

paper-inflation: $(addprefix $(INFLATION)/,\
  posterior.md robust.md posterior_fixed_a.md priors.md shrinkage.md inefficiency.md \
  scores.md scores_no_look_ahead.md approximations.md \
  $(addsuffix .$(FIGURE),data shrinkage densities paths traces cumulative approximations components))

$(PRIOR_FITS) $(RATE_FITS) $(SAMPLER_FITS) $(INFLATION_SCORES) $(INFLATION)/robust.h5: \
  $(SETTINGS) $(INFLATION_DATA) | $(READY)

$(PRIOR_FITS): $(INFLATION)/%.h5:
	$(TVPSHRINK) fit $(INFLATION_CONFIG) --variant $* $(RUN_OUTPUT)

# Not the paper's model: this one allows for the overlap of its errors.
$(INFLATION)/robust.h5:
	$(TVPSHRINK) fit $(INFLATION_CONFIG) --set preset=robust $(RUN_OUTPUT)

# Both a have the prior Exp(rate). The default rate is 10.
$(RATE_FITS): $(INFLATION)/rate_%.h5:
	$(TVPSHRINK) fit $(INFLATION_CONFIG) --set 'prior.a_tau={shape: 1, rate: $*}' \
	  --set 'prior.a_xi={shape: 1, rate: $*}' $(RUN_OUTPUT)

# The paper's 100,000 draws: a shorter run would flatter these samplers.
$(SAMPLER_FITS): $(INFLATION)/%.h5:
	$(TVPSHRINK) fit $(INFLATION_CONFIG) --variant $(subst -, --set mcmc.sampler=,$*) \
	  $(if $(QUICK),,--set mcmc.chains=1 --set mcmc.burnin=20000 --set mcmc.draws=100000) $(RUN_OUTPUT)

$(INFLATION)/scores.h5:
	$(TVPSHRINK) lpds $(INFLATION_CONFIG) $(RUN_OUTPUT)

$(INFLATION)/scores_no_look_ahead.h5:
	$(TVPSHRINK) lpds $(INFLATION_CONFIG) --set lpds.steps_ahead=null --set lpds.scaling=window \
	  $(RUN_OUTPUT)

$(INFLATION)/posterior.md: $(INFLATION)/double_gamma.h5
	$(TABLE) -t parameters > $@

$(INFLATION)/robust.md: $(INFLATION)/robust.h5
	$(TABLE) -t verdicts > $@

$(INFLATION)/posterior_fixed_a.md: $(INFLATION)/fixed_a.h5
	$(TABLE) -t parameters > $@

$(INFLATION)/priors.md: $(PRIOR_FITS)
	$(TABLE) > $@

$(INFLATION)/shrinkage.md: $(HYPERPRIOR_FITS)
	$(TABLE) -t parameters --parameter a_tau --parameter a_xi --interval 0.5 > $@

$(INFLATION)/inefficiency.md: $(sort $(SAMPLER_FITS) $(call inflation_runs,double_gamma lasso))
	$(TABLE) -t inefficiency_by_file --coefficient intercept $(SHOWN) > $@

$(INFLATION_SCORES:.h5=.md): %.md: %.h5
	$(TABLE) > $@

$(INFLATION)/approximations.md: $(INFLATION)/scores.h5
	$(TABLE) -t approximations > $@

$(INFLATION)/data.$(FIGURE): $(INFLATION)/double_gamma.h5
	$(PLOT) -k data --height 12

$(INFLATION)/shrinkage.$(FIGURE): $(HYPERPRIOR_FITS)
	$(PLOT) -k shrinkage $(patsubst %,--label 'Exp(%)',1 2 5 10)

$(INFLATION)/densities.$(FIGURE): $(PRIOR_FITS)
	$(PLOT) -k densities $(SHOWN)

$(INFLATION)/paths.$(FIGURE): $(call inflation_runs,double_gamma fixed_a)
	$(PLOT) -k paths --side-by-side --coefficient intercept $(SHOWN)

$(INFLATION)/traces.$(FIGURE): $(call inflation_runs,double_gamma-gibbs double_gamma-asis double_gamma)
	$(PLOT) -k traces --coefficient intercept $(patsubst %,--label %,gibbs asis collapsed)

$(INFLATION)/cumulative.$(FIGURE): $(INFLATION)/scores.h5
	$(PLOT) -k cumulative

$(INFLATION)/approximations.$(FIGURE): $(INFLATION)/scores.h5
	$(PLOT) -k approximations --variant double_gamma

$(INFLATION)/components.$(FIGURE): $(INFLATION)/scores.h5
	$(PLOT) -k components --variant double_gamma --variant lasso
