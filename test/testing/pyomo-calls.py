"""Solves a few models through Pyomo's interface for AMPL solvers, and prints what came back as JSON."""
import json
import logging

from pyomo.environ import *

logging.disable(logging.CRITICAL)
solver = SolverFactory("asl:sppa")
found = {"available": solver.available()}


def ending(model, **options):
    results = solver.solve(model, options=options, load_solutions=False)
    if len(results.solution) > 0 and len(results.solution[0].variable) > 0:
        model.solutions.load_from(results)
    return str(results.solver.termination_condition)


m = ConcreteModel()
m.x = Var(bounds=(0, 3))
m.y = Var(within=NonNegativeReals)
m.room = Constraint(expr=m.x + m.y <= 4)
m.gain = Objective(expr=3 * m.x + 2 * m.y + 1, sense=maximize)
m.dual = Suffix(direction=Suffix.IMPORT)
m.rc = Suffix(direction=Suffix.IMPORT)
found["linear"] = [ending(m, time_limit=30, relax=True), m.gain(), m.dual[m.room], m.rc[m.x]]
m.room.deactivate()
found["unbounded"] = ending(m)
m.much = Constraint(expr=m.x >= 5)
found["infeasible"] = ending(m)

m = ConcreteModel()
m.n = Var(within=Integers, bounds=(1, 9))
m.x = Var(bounds=(0.5, 9))
m.shared = Expression(expr=m.n * m.x)
m.area = Constraint(expr=m.shared == 10)
m.cost = Objective(expr=m.n + m.x + log(m.shared / 10))
found["mixed"] = [ending(m), m.n(), m.cost()]
found["local"] = ending(m, strategy="local")

m = ConcreteModel()
m.x = Var(bounds=(0, 3))
m.y = Var()
m.curve = Piecewise(m.y, m.x, pw_pts=[0, 1, 2, 3], f_rule=[0, 5, 1, 9], pw_constr_type="EQ")
m.at = Constraint(expr=m.x == 1.5)
m.low = Objective(expr=m.y)
found["piecewise"] = [ending(m), m.y()]

print(json.dumps(found))
