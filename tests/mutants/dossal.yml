- name: SURE charges each degree of freedom once
  file: risk/curve.py
  right: (2 * np.asarray(df) - n)
  wrong: (np.asarray(df) - n)
  chapter: 09_sure_reliability
  parameters: &small
    n: 64
    p: 256
    s: 4
    replications: 100
    sizes: [8, 16, 32]
    fourier_replications: 10
    small_replications: 3000
    tuning_replications: 10
- name: the reliability charges half as much for the support
  file: risk/sure.py
  right: (4 * self.df - 2 * self.n)
  wrong: (2 * self.df - 2 * self.n)
  chapter: 09_sure_reliability
  parameters: *small
- name: the reduction stops one variable short
  file: fits/reduction.py
  right: directions[(sizes > RANK_TOLERANCE).sum() :]
  wrong: directions[(sizes > RANK_TOLERANCE).sum() + 1 :]
  chapter: 08_lasso_df
  parameters: &few
    replications: 200
    solver_replications: 20
    checks: 4
    resolution: 40
    blur_n: 64
    blur_replications: 5
# The formula for the reliability does not involve the loss, so on the Fourier designs only
# a claim on the measured reliability can see this: its bound, its rate and its gap.
- name: the loss is measured from the response
  file: studies/dossal/reliability.py
  right: ((mu - fits) ** 2).sum(axis=1) / sigma**2,
  wrong: ((y - fits) ** 2).sum(axis=1) / sigma**2,
  chapter: 09_sure_reliability
  parameters: &long
    <<: *small
    sizes: [8, 32, 256]
    fourier_replications: 16
    small_replications: 200
- name: the bound charges nothing for the signal
  file: studies/dossal/reliability.py
  right: 6 / n + 4 * float(mu @ mu) / (n * sigma) ** 2
  wrong: 6 / n
  chapter: 09_sure_reliability
  parameters: *long
- name: the hyperplanes ignore the shrinkage
  file: studies/dossal/solutions.py
  right: lam * (1 - X[:, j] @ inverse.T @ np.array(S))
  wrong: lam
  chapter: 08_lasso_df
  parameters: *few
