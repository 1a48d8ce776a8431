"""A user's programs: each command in each of its shapes, and a call for each kind of result.

They run in a folder that holds a copy of `examples/`, and in order, as some read earlier files.
"""

FOX, SEA, GAUGES = (f"examples/data/{name}.csv" for name in ("fox", "sealevel", "three_gauges"))
GAP = "1-t(1-t)(1-2t(1-t))"
TRIO = "1-(w1*w2+w1*w3+w2*w3"

# What these write under stored/ is kept with the release.
COMMANDS = [
    "check 1-t/2+t^3/2 --certificate stored/certificate-submodel.json",
    f"check {GAP} --certificate stored/certificate-gap.json --latex gap.tex --coq Gap.v",
    "check 1-t^3+t^4 --certificate stored/certificate-not-convex.json",
    "check 1-2t(1-t) --certificate stored/certificate-slope.json",
    "check 1-t/2 --certificate stored/certificate-endpoint.json",
    "check --bernstein 1,sqrt(2)/2,1",
    "check 1-t(1-t)(1-2t(1-t))/sqrt(2)",
    f"check {TRIO}) --certificate stored/certificate-simplex-no.json",
    f"check {TRIO}+w1*w2*w3) --certificate stored/certificate-simplex-yes.json",
    "check 1+",
    "lorentz (t-1/3)^2+1/100 --certificate stored/certificate-lorentz.json",
    "lorentz (t^2-1/2)^2 --certificate stored/certificate-lorentz-zero.json",
    "lorentz 1-t^3+t^4 --of-pickands --certificate stored/certificate-lorentz-negative.json",
    "lukacs (t-1/3)^2+1/100 --certificate stored/certificate-nonnegative.json",
    "lukacs t-1/2 --certificate stored/certificate-negative.json",
    "region 1-b^2*t(1-t)/2 --param b",
    "region 1-t(1-t)/(a^2-1) --submodel 4",
    "range tau2 --degree 6",
    "range A --at 1/3 --degree 5 --model full --digits 6",
    "recheck stored/certificate-gap.json",
    "recheck stored/certificate-gap.json --formula 1",
    "verify GP-Prop-2.1 GP-Sec-4-Lorentz-printed",
    "verify GP-Ex --list",
    "transform fgm(1) --at 1/3 --tangents",
    "transform fgm(-1) --kind cfg --at 1/2 --digits 10",
    f"fit {FOX} --out stored/model-fit.json",
    f"fit {FOX} --criterion cv --resamples 39 --bootstrap nonparametric",
    f"fit {FOX} --model full --degree 4 --digits 20 --out stored/model-refined.json",
    f"fit {FOX} --degree 4 --global --certificate stored/certificate-likelihood.json",
    f"fit {FOX} --model full --degree 4 --global --budget 90"
    " --certificate stored/certificate-likelihood-full.json",
    f"recheck stored/certificate-likelihood.json --data {FOX} --columns berlin,wright",
    f"fit {FOX} --model galambos --resamples 39 --out stored/model-family-fit.json",
    f"fit {SEA} --model logistic --margins gev --out stored/model-two-stage.json",
    f"fit {SEA} --degree 4 --margins gev --joint --out stored/model-joint.json",
    f"compare {FOX} --models logistic,asymmetric-logistic,full:4 --out stored/model-best.json",
    f"estimate {FOX} --resamples 39 --out stored/model-estimate.json",
    f"estimate {FOX} --method pickands --project minorant --out stored/model-minorant.json",
    f"estimate {FOX} --method madogram --project none --at 1/4",
    f"estimate {FOX} --method regression",
    f"estimate {GAUGES} --subset upper,lower --at 0.2:0.3:0.5 --out stored/model-spectral.json",
    f"estimate {GAUGES} --project bernstein --degree 4 --resamples 39"
    " --out stored/model-simplex.json",
    f"estimate {GAUGES} --method madogram --project marcon --degree 4",
    f"test {FOX}",
    *(
        f"test {FOX} --method {method} --resamples 39"
        for method in ("kendall", "max-stability", "a-plot", "gof", "exchangeability")
    ),
    f"test {FOX} --method independence --resamples 39",
    f"bayes {FOX} --chains 2 --draws 100 --at 0.9,0.9 --out stored/model-posterior.json",
    f"bayes {SEA} --margins gev --degree 4 --chains 2 --draws 100 --at 4.2,3.3"
    " --out stored/model-posterior-gev.json",
    "risk stored/model-two-stage.json --at 4.2,3.3 --period 10 --resamples 39",
    "risk logistic(0.5) --at-periods 10,10",
    "risk stored/model-two-stage.json --sum 1,1,8 -n 1000",
    "risk stored/model-spectral.json --at 0.9,0.9,0.9",
    "sample logistic(0.5) -n 2 --seed 1",
    "sample stored/model-joint.json -n 2 --seed 1 --out draws.csv",
    "sample logistic(0.5) -n 2 --seed 1 --angles",
    "study --list",
    "study examples/study.toml --replications 2 --workers 1 --out stored/study",
]

SETUP = f"""
from fractions import Fraction
import polypick as pp
fox, sea, gauges = pp.read_table({FOX!r}), pp.read_table({SEA!r}), pp.read_table({GAUGES!r}, dim=3)
A = pp.PolynomialPickands("1 - t/2 + t^3/2")
F, mv = pp.families, pp.multivariate
rho = [[1, "0.7", "-0.2"], ["0.7", 1, "1/3"], ["-0.2", "1/3", 1]]
"""

# Each is saved under its name.
MODELS = {
    "polynomial": "A",
    "surds": "pp.PolynomialPickands('1 - t(1-t)/sqrt(2)')",
    "root": "pp.PolynomialPickands.from_h("
    "[pp.AlgebraicNumber(pp.as_polynomial('t^5 + t - 1'), Fraction(0), Fraction(1)).to_sympy()])",
    "piecewise": "pp.PiecewiseLinearPickands([0, '2/3', 1], [1, '5/6', 1])",
    "margins": "pp.JointModel(A, (pp.GEV(100, 5, 0.1), pp.GEV(0, 1, -0.2)), ('flow', 'stage'))",
    "mixture": "F.Mixture([A, F.Logistic('1/3')], ['1/4', '3/4'])",
    "khoudraji": "F.Khoudraji(F.Galambos(2), '0.9', '0.4', A)",
    **{
        text.partition("(")[0]: f"F.read_family({text!r})"
        for text in """
            logistic(0.4) asymmetric-logistic(0.4,0.9,0.5) galambos(2)
            asymmetric-galambos(2,0.9,0.5) husler-reiss(1.5) mixed(0.7) asymmetric-mixed(0.4,0.2)
            cuadras-auge(0.6) marshall-olkin(0.3,0.8) extremal-t(0.5,3) extremal-skew-t(0.5,3,1,-2)
            tilted-dirichlet(2,0.5) bilogistic(0.3,0.6) negative-bilogistic(0.5,2) fgm-p(0.5)
            fgm-cfg(0.5)
        """.split()  # noqa: SIM905
    },
    "trio-logistic": "mv.Logistic('0.5', 3).named(['north', 'east', 'west'])",
    "trio-asymmetric-logistic": "mv.AsymmetricLogistic(['0.3'], [['0.2', 1, '0.6']])",
    "trio-husler-reiss": "mv.HuslerReiss([[0, '0.5', 1], ['0.5', 0, '0.8'], [1, '0.8', 0]])",
    "trio-extremal-t": "mv.ExtremalT(rho, 3)",
    "trio-extremal-skew-t": "mv.ExtremalSkewT(rho, '5/2', [1, -2, 0])",
    "trio-tilted-dirichlet": "mv.TiltedDirichlet([1, 2, '1/2'])",
    "trio-spectral": "mv.SpectralPickands([['1/4', 1, '1/2'], ['3/4', 0, '1/2']])",
    "trio-polynomial": f"mv.SimplexPickands('{TRIO} + w1 w2 w3)/2')",
}

RESULTS = [
    "fox",
    "A",
    "pp.check(A)",
    "pp.check(A).certificate()",
    "pp.check('1 - t^3 + t^4')",
    "pp.check(pp.pickands_from_h(pp.as_polynomial('(t^2 - 1/2)^2')))",
    f"pp.check('{TRIO})')",
    f"pp.check('{TRIO} + w1 w2 w3)')",
    "pp.recheck(pp.check(A).certificate())",
    "pp.lorentz_degree('(t - 1/3)^2 + 1/100')",
    "pp.lorentz_degree('(t^2 - 1/2)^2')",
    "pp.lukacs('(t - 1/3)^2 + 1/100')",
    "pp.region('1 - b^2 t(1-t)/2')",
    "pp.functional_range('tau2', 6)",
    "pp.functional_range('tau2', 5, 'full')",
    "pp.dependence_bounds(6)",
    "pp.ellipsoids(4)",
    "pp.polytope(4)",
    "pp.SpectralMeasure.of(A.polynomial)",
    "pp.AngularDistribution.of(A)",
    "pp.marcon_constraints(3, 2)",
    "pp.sign_conditions(3, 2)",
    "pp.find_counterexample(lambda A: A.tau1() <= Fraction(1, 4), draws=20)",
    "pp.verify('GP-Prop-2.1')",
    "pp.list_claims('GP-Prop-2.1')",
    "pp.transform('fgm(-1)', 'pickands', ['1/2'], 10, tangents=True)",
    "pp.transform('clayton(2)', at=['1/2'], digits=10)",
    "pp.BivariateCopula('uv + uv(1-u)^2(1-v)').rti()",
    "pp.BivariateCopula('comonotone').upper_tail()",
    "pp.fit(fox, resamples=39)",
    "pp.fit(fox, 4, model='full', digits=20, prove_global=True)",
    "pp.fit(sea, model='logistic', margins='gev')",
    "pp.fit(sea, 4, margins='gev', joint=True)",
    "pp.fit_gev(fox.values[:, 0])",
    "pp.compare(fox, 'logistic,full:4')",
    "pp.estimate(fox)",
    "pp.estimate(fox, 'pickands', project='minorant', resamples=39)",
    *(
        f"pp.estimate(fox, {method!r}, project='none')"
        for method in ("cfg-opt", "hall-tajvidi", "madogram", "regression")
    ),
    "pp.estimate(gauges, subsets=['upper,lower'])",
    "pp.estimate(gauges, project='bernstein', degree=4, resamples=39)",
    "pp.estimate(gauges, 'madogram', project='marcon', degree=4)",
    "pp.test(fox)",
    *(
        f"pp.test(fox, {method!r}, resamples=39)"
        for method in ("max-stability", "a-plot", "gof", "exchangeability", "independence")
    ),
    "pp.bayes(sea, 4, margins='gev', chains=2, draws=100, at=(4.2, 3.3))",
    "pp.bayes(fox, chains=2, draws=100)",
    "pp.risk(pp.fit(sea, model='logistic', margins='gev'), (4.2, 3.3), periods=[10], resamples=39)",
    "pp.risk(mv.Logistic(0.5, 3), (0.9, 0.9, 0.9))",
    "pp.failure_probability(pp.fit(sea, 3, margins='gev'), lambda x, y: x + y > 8, n=1000)",
    "pp.fisher_information(A)",
    "pp.kl_projection(F.Logistic(0.7), 4)",
    "pp.symbolic_likelihood([[1, 1]], 2, margins='frechet')",
    "pp.Study({'a': 'logistic(0.5)'}, [30], {'b': 'estimate'}, 2)",
    "pp.Study({'a': 'logistic(0.5)'}, [30], {'b': 'estimate'}, 2).run(workers=1)",
    *MODELS.values(),
]
