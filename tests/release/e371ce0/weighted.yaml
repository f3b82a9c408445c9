problems: ["objects.py:weighted"]
algorithms: [{name: de, pop_size: 10}]
runs: 2
evals: 40
