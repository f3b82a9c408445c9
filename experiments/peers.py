"""Our flow models rebuilt in PyWake and FLORIS, for the speed benchmark and the tests."""

from importlib.resources import files

import numpy as np
import shapely

from wflo_moo.farm import Curve, Layout, Site, Turbine, WindRose
from wflo_moo.problems import FarmProblem
from wflo_moo.wakes import WAKE_MODELS, Bastankhah, Jensen


def horns_rev(wake, margin=100):
    """Horns Rev 1 from PyWake's data, under 360 directions and 23 speeds.

    The site reaches ``margin`` [m] beyond the outer turbines.
    """
    from py_wake.examples.data import hornsrev1 as data

    speeds, watts = data.power_curve.T
    turbine = Turbine(
        80, 70, Curve.table(speeds, watts / 1e3), Curve.table(*data.ct_curve.T), "V80"
    )
    directions = np.arange(360)
    bins = data.Hornsrev1Site().local_wind(x=[0], y=[0], h=[70], wd=directions, ws=speeds)
    layout = Layout(data.wt_x, data.wt_y)
    site = Site(shapely.MultiPoint(layout.points).convex_hull.buffer(margin), min_spacing=160)
    turbulence = 0.1 if wake.needs_turbulence else None
    wind = WindRose(directions, speeds, bins.P_ilk[0], turbulence=turbulence)
    return FarmProblem.build(
        turbine, wind, site, count=80, wake=wake, superposition=None, baseline=layout
    )


class PyWakeTwin:
    """PyWake with a flow's settings.

    A preset must have its own settings, and Jensen must start at the rotor.
    """

    def __init__(self, flow, all_to_all=False):
        from py_wake import superposition_models, wind_farm_models

        self.flow = flow
        self.wind = {"wd": flow.wind.directions, "ws": flow.wind.speeds}
        site = _site(flow.wind)
        turbines = _turbines(flow)
        for name, preset in pywake_presets().items():
            if flow.wake == WAKE_MODELS[name]():
                self.model = preset(site, turbines)
                return
        adding = {"squared": "SquaredSum", "linear": "LinearSum", "max": "MaxSum"}
        solver = wind_farm_models.PropagateDownwind
        if all_to_all:  # one pass suffices when Ct is constant
            solver = wind_farm_models.engineering_models.All2All
        superposition = getattr(superposition_models, adding[flow.superposition])()
        self.model = solver(site, turbines, _deficit(flow), superposition)

    def aep_mwh(self, layout):
        """The annual energy of a layout."""
        names = [turbine.name for turbine in self.flow.turbines]
        types = [names.index(name) for name in layout.turbine] if len(names) > 1 else 0
        return 1e3 * self.model.aep(
            layout.x, layout.y, h=layout.hub_height, type=types, **self.wind
        )


def pywake_presets():
    """PyWake's own form of each of our presets, as a function of its site and turbines."""
    from py_wake.deficit_models.noj import NOJLocal, TurboNOJDeficit
    from py_wake.literature import gaussian_models, turbopark
    from py_wake.superposition_models import SquaredSum
    from py_wake.turbulence_models import CrespoHernandez
    from py_wake.wind_farm_models import PropagateDownwind

    return {
        "jensen-local": NOJLocal,
        "turbo-jensen": lambda *farm: PropagateDownwind(*farm, TurboNOJDeficit(), SquaredSum()),
        "niayifar": gaussian_models.Niayifar_PorteAgel_2016,
        "carbajo-fuertes": gaussian_models.CarbajoFuertes_etal_2018,
        "turbopark": turbopark.Nygaard_2022,
        "super-gaussian": lambda *farm: gaussian_models.Blondel_Cathelain_2020(
            *farm, turbulenceModel=CrespoHernandez()
        ),
    }


def _site(wind):
    import xarray
    from py_wake.site import XRSite
    from py_wake.site.shear import PowerShear

    turbulence = 0.1 if wind.turbulence is None else wind.turbulence
    by_bin = ("wd", "ws")
    data = xarray.Dataset(
        {
            "P": (by_bin, wind.probability),
            "TI": (by_bin, turbulence) if np.ndim(turbulence) else turbulence,
        },
        coords={"wd": wind.directions, "ws": wind.speeds},
    )
    shear = PowerShear(wind.height, wind.shear) if wind.shear else None
    return XRSite(data, interp_method="nearest", shear=shear)


def _turbines(flow):
    from py_wake.wind_turbines import WindTurbine, WindTurbines
    from py_wake.wind_turbines.power_ct_functions import PowerCtFunction

    def twin(turbine):
        def power_or_ct(ws, run_only):
            if run_only == 0:
                return turbine.power(ws)
            return turbine.ct(ws) if isinstance(turbine.ct, Curve) else ws * 0 + turbine.ct

        curves = PowerCtFunction(["ws"], power_or_ct, "kW", additional_models=[])
        return WindTurbine(turbine.name, turbine.rotor_diameter, turbine.hub_height, curves)

    twins = [twin(turbine) for turbine in flow.turbines]
    return twins[0] if len(twins) == 1 else WindTurbines.from_WindTurbine_lst(twins)


def _deficit(flow):
    from py_wake import deficit_models
    from py_wake.deficit_models.utils import ct2a_mom1d

    wake = flow.wake
    if isinstance(wake, Jensen):
        at_hub = {"rotorAvgModel": None} if wake.shading == "hub" else {}
        return deficit_models.NOJDeficit(ct2a=ct2a_mom1d, k=_jensen_expansion(flow), **at_hub)
    if isinstance(wake, Bastankhah):
        return deficit_models.BastankhahGaussianDeficit(ct2a_mom1d, wake.expansion, wake.ceps)
    return deficit_models.IEA37SimpleBastankhahGaussianDeficit()


def _jensen_expansion(flow):
    return flow.wake.expansion or 0.5 / np.log(flow.turbines[0].hub_height / flow.wake.roughness)


def floris_twin(flow):
    """A function from a layout to FLORIS's AEP [MWh] with Jensen's wake, read at the hub only."""
    import yaml
    from floris import FlorisModel

    turbine, wind = flow.turbines[0], flow.wind
    settings = FlorisModel.get_defaults()
    template = yaml.safe_load((files("floris") / "turbine_library" / "nrel_5MW.yaml").read_text())
    speeds = np.arange(0, 30, 0.05)
    ct = turbine.ct(speeds) if isinstance(turbine.ct, Curve) else speeds * 0 + turbine.ct
    template.update(hub_height=turbine.hub_height, rotor_diameter=turbine.rotor_diameter)
    template["power_thrust_table"].update(
        wind_speed=speeds.tolist(),
        power=turbine.power(speeds).tolist(),
        thrust_coefficient=ct.tolist(),
    )
    settings["farm"]["turbine_type"] = [template]
    settings["solver"]["turbine_grid_points"] = 1
    settings["flow_field"].update(wind_shear=0.0, air_density=1.225)
    wake = settings["wake"]
    wake["model_strings"].update(
        velocity_model="jensen", deflection_model="none", turbulence_model="none"
    )
    wake["wake_velocity_parameters"]["jensen"] = {"we": float(_jensen_expansion(flow))}
    wake.update({key: False for key in wake if key.startswith("enable_")})
    model = FlorisModel(settings)
    directions, speeds = (
        a.ravel() for a in np.meshgrid(wind.directions, wind.speeds, indexing="ij")
    )
    model.set(
        wind_directions=directions, wind_speeds=speeds, turbulence_intensities=0.1 + 0 * speeds
    )

    def aep_mwh(layout):
        model.set(layout_x=layout.x, layout_y=layout.y)
        model.run()
        return 8760e-6 * model.get_farm_power() @ wind.probability.ravel()

    return aep_mwh
