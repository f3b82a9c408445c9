problems: [plant.yaml, "objects.py:own_yield"]
algorithms: ["methods.py:Blind", {name: nsga2, pop_size: 8}, auto]
runs: 2
evals: 40
