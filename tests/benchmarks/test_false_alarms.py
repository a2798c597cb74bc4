import numpy as np
from scipy import stats

from benchmarks.false_alarms import outcome


def test_the_least_chi_square_of_true_models_has_one_degree_of_freedom():
    least, rejected = np.transpose([outcome(number) for number in range(25)])
    assert stats.kstest(least, stats.chi2(1).cdf).pvalue > 0.01
    assert stats.kstest(least, stats.chi2(4).cdf).pvalue < 1e-6
    assert not rejected.any()
