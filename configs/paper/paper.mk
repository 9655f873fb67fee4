# The studies of Bitto and Frühwirth-Schnatter (2019). docs/replication.md lists the options and
# the results. An application's folder is named after its data, so none passes for the paper's.
PAPER := results/paper$(if $(QUICK),-quick)
FIGURE ?= png

# Prerequisites of every run. One whose settings have not changed is only touched, not repeated.
SETTINGS := $(wildcard configs/*.yaml configs/paper/*)

# $(call if_quick,KEY=VALUE ...) shortens a run of paper-quick.
if_quick = $(if $(QUICK),$(addprefix --set ,$1))
# $(call use_data,FILE) points a config at a file, if one is named.
use_data = $(if $1,--set data.path="$1")
# $(call data_stamp,FILE) changes with the content. By its date, Make would take another, older
# file for the one that it has used.
data_stamp = data-$(or $(firstword $(shell cksum < "$1")),$(error Cannot read $1))

RUN_OUTPUT = $(if $(JOBS),--jobs $(JOBS)) -o $@ > $(@:.h5=.txt)
TABLE = $(TVPSHRINK) summarize $^ --format markdown
PLOT = $(TVPSHRINK) plot $^ -o $@

.PHONY: paper paper-quick paper-simulation paper-inflation paper-cholesky
.DELETE_ON_ERROR:

paper: paper-simulation paper-inflation paper-cholesky ## Replicate the paper; see docs/replication.md

paper-quick: $(READY) ## Try every step of that on runs too short to trust
	$(MAKE) paper QUICK=yes

include configs/paper/simulation.mk configs/paper/inflation.mk configs/paper/cholesky.mk

$(INFLATION_DATA) $(CHOLESKY_DATA):
	@mkdir -p $(@D)
	@rm -f $(@D)/data-*
	@touch $@
