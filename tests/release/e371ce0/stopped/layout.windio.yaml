# foxes reads no wind rose. Give it layout.foxes.yaml (write_windio's for_foxes).
name: plant
site:
  name: plant
  boundaries:
    polygons:
    - x: [0.0, 1500.0, 1500.0, 0.0]
      y: [0.0, 0.0, 1100.0, 1100.0]
  energy_resource:
    name: plant
    wind_resource:
      wind_direction: [0.0, 30.0, 60.0, 90.0, 120.0, 150.0, 180.0, 210.0, 240.0, 270.0,
        300.0, 330.0]
      wind_speed: [8.0, 10.0]
      probability:
        data:
        - [0.06666666666666667, 0.0]
        - [0.06666666666666667, 0.0]
        - [0.03333333333333333, 0.0]
        - [0.03333333333333333, 0.0]
        - [0.03333333333333333, 0.0]
        - [0.0, 0.09999999999999999]
        - [0.0, 0.09999999999999999]
        - [0.0, 0.09999999999999999]
        - [0.0, 0.13333333333333333]
        - [0.0, 0.13333333333333333]
        - [0.0, 0.13333333333333333]
        - [0.06666666666666667, 0.0]
        dims: [wind_direction, wind_speed]
      turbulence_intensity:
        data: 0.08
        dims: []
wind_farm:
  name: plant
  layouts:
  - coordinates:
      x: [1428.0439030892771, 231.53044882110646, 765.454874608028, 216.00431252888652,
        1076.0575891593521, 414.4695211427291]
      y: [275.0201739252124, 439.2201148352548, 1041.7067856092592, 713.735829413144,
        643.4628732535241, 71.82858157182503]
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
  electrical_substations:
  - electrical_substation:
      coordinates:
        x: [700.0]
        y: [-200.0]
  electrical_collection_array:
    edges:
    - [0, -1, 1]
    - [1, 5, 0]
    - [2, 4, 0]
    - [3, 1, 0]
    - [4, 0, 0]
    - [5, -1, 1]
    cables:
      cable_type: [0, 1]
      cross_section: [0.0, 0.0]
      capacity: [2, 4]
      cost: [300.0, 500.0]
attributes:
  flow_model: {name: 'wflo-moo {"roughness": 0.3, "start": "rotor", "shading": "area"}'}
  analysis:
    wind_deficit_model:
      name: Jensen
      wake_expansion_coefficient: {k_a: 0.05}
      use_effective_ws: false
    axial_induction_model: 1D
    superposition_model: {ws_superposition: Squared}
    rotor_averaging: {background_averaging: center, wake_averaging: grid}
optimisation:
  constraints:
    minimum_spacing: {radius: 240.0}
