- finding: mikkelsen-lasso-ols-df
  says: On any design, the degrees of freedom of lasso-OLS are its mean number of variables, plus the rate at which that number falls with the log penalty.
- finding: mikkelsen-boundary-integral
  says: The degrees of freedom of a fit that jumps differ from Stein's by an integral of its jumps over the boundaries.
- finding: mikkelsen-smoothed-estimate
  says: Smoothing the steps of one lasso path estimates the degrees of freedom and the risk of lasso-OLS effectively.
- finding: mikkelsen-beats-count
  says: Tuning lasso-OLS by the estimated degrees of freedom generally gives a better model than counting its variables.
- finding: mikkelsen-smaller-mse
  says: The df estimate of the risk generally has a considerably smaller mean squared error than cross-validation.
- finding: mikkelsen-comparable
  says: Outside the orthogonal design, tuning by df, by cross-validation and by the lasso's SURE give comparable risks.
  where: On a Gaussian design, df and cross-validation are comparable with the noise variance known, but cross-validation is ahead with it estimated, and the lasso leads df by about our limit.
- finding: mikkelsen-none-superior
  says: Outside the orthogonal design no tuning method is generally superior or inferior, and the ranking depends on the design and the signal.
  where: The ranking does depend on both, but in three Gaussian designs with equal coefficients, a part of the paper's grid, tuning by df mostly comes last, often by little.
- finding: mikkelsen-comparable-other-noise
  says: Under t and skew-normal noise the tuning methods are still generally comparable.
  where: Df and cross-validation are comparable under skewed noise of known variance, but on a weakly correlated Gaussian design cross-validation is ahead under t noise, or with the variance estimated.
- finding: mikkelsen-variance-costs
  says: Estimating the noise variance clearly raises the tuned risk in the orthogonal design, and not in the others.
  where: The loss is much the largest in the orthogonal design, but on glmnet's default grid a Gaussian design has a clear one too when few variables are true.
- finding: mikkelsen-subset-approximation
  says: For best subset, twice the falling rate of the count accounts for most of the cost of the search.
- finding: mikkelsen-less-work
  says: Tuning by df is about four times as fast as 5-fold cross-validation, and eight times as fast as 10-fold (we count work, not time).
- finding: mikkelsen-cv-varies-more
  says: Cross-validation's estimates of the risk appear to vary more than the df estimate, over the entire range of penalties.
  where: It holds on average and near the best penalty; with the variance known, the full-size run finds some penalties at which the df estimate varies more.
- finding: mikkelsen-little-variance
  says: The df estimate of the risk does not appear to be much more variable than the estimates that need no correction.
  where: It holds against the plain count, and against the lasso's SURE with the variance estimated; with it known, the standard deviation is a third larger than SURE's.
- finding: mikkelsen-sure-smaller-mse
  says: The lasso's SURE has a smaller mean squared error than the df estimate of lasso-OLS.
  where: It holds with the noise variance known, and over a range of penalties; at the best penalty with the variance estimated, the df estimate does better at some sizes.
- finding: mikkelsen-variance-and-mse
  says: Estimating the noise variance degrades the estimates of the risk, but changes their error little when there are many rows for each column.
  where: It does degrade them on average, and with twice as many rows as columns it does no harm, but there it lowers the error of SURE by about half.
- finding: mikkelsen-fewer-variables
  says: Lasso-OLS selects fewer variables than the lasso.
  where: It holds when tuned by df; tuned by cross-validation on the widest designs, the gap is too small for our runs to decide.
- finding: mikkelsen-variance-adds-variables
  says: Estimating the noise variance makes the selected model larger, most of all on wide designs.
- finding: mikkelsen-never-much-worse
  says: At its worst, tuning by df is comparable to tuning by the count of variables.
- finding: mikkelsen-gain-at-low-signal
  says: The gain of tuning by df over counting variables grows as the signal-to-noise ratio falls.
  where: It holds over all the settings together, but along the noise level alone the gain first falls and then rises.
- finding: mikkelsen-gain-with-n
  says: The gain of tuning by df over counting variables generally grows with the number of rows.
- finding: mikkelsen-beats-oracle
  says: With many small coefficients and much noise, tuning by df clearly beats the oracle, and counting variables does not.
  where: Tuning by df does, except in the orthogonal design with the estimated variance of which the paper warns; with the most coefficients and a known variance, counting beats the oracle too on Gaussian designs.
- finding: mikkelsen-short-of-oracle
  says: With little noise, neither tuning by df nor counting variables comes near the oracle.
- finding: mikkelsen-cv-flat
  says: In the orthogonal design cross-validation cannot choose a penalty, so tuning by df has a clear advantage.
- finding: mikkelsen-lasso-differs
  says: Of the tuning methods, the lasso's SURE differs most from the others.
  where: It holds with the noise variance known; with it estimated, tuning by df differs more.
- finding: mikkelsen-lasso-at-low-signal
  says: The lasso does better than lasso-OLS at low signal-to-noise ratios.
  where: It holds with the noise variance known; with it estimated, the full-size run puts a tuning of lasso-OLS a little ahead.
- finding: mikkelsen-refit-at-high-signal
  says: Lasso-OLS does better than the lasso at high signal-to-noise ratios.
  where: It holds on average over six Gaussian designs; in four of them the lead is too small for our runs to confirm it in each.
- finding: mikkelsen-cv-when-correlated
  says: Cross-validation appears to tune best when the columns are highly correlated.
  where: It holds with a constant correlation; with an autoregressive one and the variance known, the lasso is slightly better.
- finding: mikkelsen-noise-matters-little
  says: Non-Gaussian noise makes no major difference to the tuned risks.
  where: It holds for skewed noise, and for t noise with the variance estimated; with it known, the full-size run finds that t noise raises the lasso's risk, as the paper notes, and that of tuning by df by a third.
- finding: mikkelsen-lasso-under-t
  says: The lasso loses some of its performance under t noise, and tuning by df seems less affected.
  where: With the variance known the lasso's risk rises by the larger factor, but by about the same amount; with it estimated, we see no rise in either.
- finding: mikkelsen-hard-thresholding
  says: The degrees of freedom of hard thresholding have a closed form, which is the mean count plus its falling rate.
- finding: mikkelsen-divergence
  says: The divergence of lasso-OLS is the dimension of its model.
- finding: mikkelsen-single-steps
  says: Two of the lasso's regions share a boundary only if their models differ by one variable.
- finding: mikkelsen-dilation
  says: The regions of the lasso and of best subset dilate with the penalty, so the falling rate of the count is an integral over their boundaries.
- finding: mikkelsen-count-falls
  says: In the paper's simulations, the lasso's mean number of variables falls as the penalty rises.
- finding: mikkelsen-subset-costs
  says: Best subset has more degrees of freedom than variables.
- finding: mikkelsen-subset-remainder
  says: The cost of best subset's search is twice the falling rate plus a remainder, which comes from swaps and joint entries, and is zero for orthogonal columns.
