format: 1
turbine: {file: curve.csv, rotor_diameter: 80, hub_height: 70}
wind: {file: rose.csv, direction_step: 30, turbulence: 0.08}
wake: {model: jensen, expansion: 0.05}
site: {boundary: [[0, 0], [1500, 0], [1500, 1100], [0, 1100]], min_spacing: 3D}
layout: {count: [3, 6]}
cables:
  substations: [[700, -200]]
  types: [{turbines: 2, price: 300}, {turbines: 4, price: 500}]
objectives: [lcoe]
lcoe: {capital: 2.5e6, running: 6e4, fixed: 3e6, rate: 0.06, life: 25, price: 70}
