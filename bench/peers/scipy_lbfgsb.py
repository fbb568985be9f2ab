#!/usr/bin/python3
"""SciPy's L-BFGS-B on problems given as JSON on standard input: {tolerance, problems: {name: {formula, start, bounds}}}."""
import json, math, sys
import numpy as np, scipy
from scipy.optimize import minimize

task = json.load(sys.stdin)


def run(formula, start, bounds):
    code = compile(formula, "formula", "eval")
    f = lambda x: eval(code, {"sin": math.sin, "log": math.log, "x": x})

    def both(x, h=1e-4):
        return f(x), np.array([(8 * (f(x + e) - f(x - e)) - (f(x + 2 * e) - f(x - 2 * e))) / (12 * h) for e in h * np.eye(len(x))])

    options = dict(ftol=0, gtol=task["tolerance"])
    found = minimize(both, np.array(start, float), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return dict(value=found.fun, evaluations=found.nfev)


print(json.dumps(dict(scipy=scipy.__version__, results={name: run(**problem) for name, problem in task["problems"].items()}), indent=1))
