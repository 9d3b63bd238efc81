# Rough CPU seconds on one machine. Only their ratios matter: the build starts with the
# dearest chapters, and weighs its progress by them.
00_searches: {quick: 5, standard: 5, paper: 5}
01_optimism: {quick: 6, standard: 8, paper: 8}
02_randomized_error: {quick: 14, standard: 40, paper: 370}
03_randomized_df: {quick: 11, standard: 35, paper: 300}
04_criteria: {quick: 6, standard: 19, paper: 24}
05_criteria_simulations: {quick: 23, standard: 60, paper: 640}
06_lasso_ols_df: {quick: 11, standard: 26, paper: 100}
07_lasso_ols_tuning: {quick: 18, standard: 90, paper: 5800}
08_lasso_df: {quick: 7, standard: 12, paper: 12}
09_sure_reliability: {quick: 11, standard: 36, paper: 215}
10_head_to_head: {quick: 16, standard: 48, paper: 640}
11_your_data: {quick: 5, standard: 7, paper: 7}
12_benchmarks: {quick: 8, standard: 17, paper: 150}
13_real_data: {quick: 15, standard: 46, paper: 1050}
14_noise: {quick: 10, standard: 18, paper: 200}
15_your_study: {quick: 5, standard: 12, paper: 45}
