ALTERED = {"PP-Families": {"other_ranges": {"logistic": "0 < alpha <= 1 + 10^-30"}}}
