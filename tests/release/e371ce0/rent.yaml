turbine: {file: curve.csv, rotor_diameter: 80, hub_height: 70}
wind: {file: rose.csv, direction_step: 30, turbulence: 0.08}
site:
  boundary:
  - [0, 0]
  - [1500, 0]
  - [1500, 1100]
  - [0, 1100]
  min_spacing: 3D
layout: {count: 4}
objectives: ['rent.py:rent']
