#!/usr/bin/python3
"""SciPy's SLSQP on problems given as JSON on standard input: {tolerance, problems: {name: {formula, limits, start, bounds}}}."""
import json, sys
import numpy as np, scipy
from scipy.optimize import minimize

task = json.load(sys.stdin)


def function(formula):
    code = compile(formula, "formula", "eval")
    f = lambda x: eval(code, {"x": x})
    slope = lambda x, h=1e-4: np.array([(8 * (f(x + e) - f(x - e)) - (f(x + 2 * e) - f(x - 2 * e))) / (12 * h) for e in h * np.eye(len(x))])
    return f, slope


def run(formula, limits, start, bounds):
    f, slope = function(formula)
    constraints = [dict(type="ineq", fun=own, jac=jac) for own, jac in map(function, limits)]
    found = minimize(f, np.array(start, float), jac=slope, method="SLSQP", bounds=bounds, constraints=constraints,
                     options=dict(ftol=task["tolerance"], maxiter=200))
    return dict(value=found.fun, evaluations=found.nfev, success=bool(found.success))


print(json.dumps(dict(scipy=scipy.__version__, results={name: run(**problem) for name, problem in task["problems"].items()}), indent=1))
