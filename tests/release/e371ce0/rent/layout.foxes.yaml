# For foxes: the wind is a list of weighted records, which windIO's schema lacks.
name: rent
site:
  name: rent
  boundaries:
    polygons:
    - x: [0.0, 1500.0, 1500.0, 0.0]
      y: [0.0, 0.0, 1100.0, 1100.0]
  energy_resource:
    name: rent
    wind_resource:
      time: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]
      wind_direction:
        data: [330.0, 0.0, 30.0, 60.0, 90.0, 120.0, 150.0, 180.0, 210.0, 240.0, 270.0,
          300.0]
        dims: [time]
      wind_speed:
        data: [8.0, 8.0, 8.0, 8.0, 8.0, 8.0, 10.0, 10.0, 10.0, 10.0, 10.0, 10.0]
        dims: [time]
      probability:
        data: [0.06666666666666667, 0.06666666666666667, 0.06666666666666667, 0.03333333333333333,
          0.03333333333333333, 0.03333333333333333, 0.09999999999999999, 0.09999999999999999,
          0.09999999999999999, 0.13333333333333333, 0.13333333333333333, 0.13333333333333333]
        dims: [time]
      turbulence_intensity:
        data: [0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08, 0.08]
        dims: [time]
wind_farm:
  name: rent
  layouts:
  - coordinates:
      x: [0.17139341534353988, 0.0, 0.0, 1.0000000005838672e-07]
      y: [184.5672820695914, 485.5821501661628, 771.4302465744461, 1091.1786322779562]
  turbines:
    name: curve
    hub_height: 70.0
    rotor_diameter: 80.0
    performance:
      power_curve:
        power_wind_speeds: [0.0, 2.99999999, 3.0, 8.0, 12.0, 25.0, 25.00000001]
        power_values: [0.0, 0.0, 0.0, 900000.0, 2000000.0, 2000000.0, 0.0]
      Ct_curve:
        Ct_wind_speeds: [0.0, 2.99999999, 3.0, 8.0, 12.0, 25.0, 25.00000001]
        Ct_values: [0.0, 0.0, 0.8, 0.8, 0.6, 0.1, 0.0]
attributes:
  flow_model: {name: 'wflo-moo {"expansion": null, "roughness": 0.3, "start": "rotor",
      "shading": "area"}'}
  analysis:
    wind_deficit_model:
      name: Jensen
      wake_expansion_coefficient: {k_a: 0.0917015919666675}
      use_effective_ws: false
    axial_induction_model: 1D
    superposition_model: {ws_superposition: Squared}
    rotor_averaging: {background_averaging: center, wake_averaging: grid}
optimisation:
  constraints:
    minimum_spacing: {radius: 240.0}
