data: {path: usmacro4.csv}
model: {response: y, intercept: true, standardize: false, errors: sv, tails: student}
prior: {type: ridge, lambda2: 0.02, theta: 0}
mcmc: {chains: 4, burnin: 1000, draws: 10000, seed: 1}
