"""Tiny tables on which a claim holds. Each argument spoils one condition, by a given amount."""

import numpy as np
import pandas as pd

from common.columns import TIME, frequency_table, with_times

MU = np.array([1.0, 10, 100])


def pair(first, second, real=0.0, imag=0.0, **columns):
    """Two methods for two loops. For the second loop the first method is off by these fractions."""
    loops = {"contrast": 100, "steepness": np.array([1.0, 1.2]), "kR": 0.1} | columns
    off = [3 - 0.1j, 3 * (1 + real) - 0.1j * (1 + imag)]
    tables = (frequency_table(w, method=m, **loops) for m, w in ((first, off), (second, 3 - 0.1j)))
    return pd.concat(tables, ignore_index=True)


def circles(real=0.0, imag=0.0, cutoff=10.0):
    lengths = {"length_over_radius": np.array([5, 20]), "cutoff_length_over_radius": cutoff}
    return pair("time-dependent", "series", real, imag, **lengths)


def scan(period, damping, lengths=(150, 200), steepness=(5.0,), profile="power"):
    """The times broadcast to (steepness, L/R)."""
    omega = 2 * np.pi / np.array(period, float) - 1j / np.array(damping, float)
    loops = {"steepness": np.array(steepness)[:, None], "length_over_radius": np.array(lengths)}
    return with_times(
        frequency_table(omega, method="series", profile=profile, contrast=100, **loops)
    )


def by_mu(period=(1, 2, 3), damping=(1, 2, 3), steepness=MU):
    return scan(np.array(period)[:, None], np.array(damping)[:, None], [200], steepness)


def layer(period=(2, 3), damping=(9, 8)):
    return scan(period, damping, steepness=[0.5], profile="sine")


def curve(time=(3, 2, 1.6), contrast=(180, 100, 90), steepness=MU, **columns):
    inferred = {"transverse_alfven_time_s": time, "contrast": contrast}
    return pd.DataFrame({"profile": "power", "steepness": steepness, **inferred, **columns})


def step(time=1.59, contrast=89.5):
    return pd.DataFrame({"transverse_alfven_time_s": [time], "contrast": contrast})


def solutions(**changes):
    """The power profile comes first and the sine layer last."""
    table = pd.DataFrame(
        {
            "profile": ["power", "linear", "parabolic", "inverse-parabolic", "sine"],
            "steepness": [20, 0.2, 0.2, 0.2, 0.2],
            "contrast": 30.0,
            "alfven_speed_km_s": 600.0,
            "kink_period_s": 100.0,
            "has_plateau": True,
            "method": "series and resistive",
        }
    )
    for name, value in changes.items():
        which, column = name.split("_", 1)
        table.loc[table.profile == which, column] = value
    return table


def convergence(order=2.0, real=0.0, imag=0.0, error=1e-4):
    omega = [3 - 0.1j, 3 * (1 + real) - 0.1j * (1 + imag)]
    table = frequency_table(omega, contrast=10, steepness=3, spacing_over_R=[0.02, 0.01])
    return table.assign(order=[np.nan, order], relative_error=error)


def signal(fit=0.0, wall=0.0, at=5, echo=0.5):
    """Of peak 1, with a fit and a walled run that are off at one time."""
    time = np.arange(10.0)
    velocity, off = np.cos(time), time == at
    columns = {
        "fit_over_v0": velocity + fit * off,
        "whole_grid_velocity_over_v0": velocity + wall * off,
        "near_wall_velocity_over_v0": velocity + echo * off,
        "near_wall_over_R": 19,
    }
    return pd.DataFrame(
        {"kR": 1, "steepness": 3, TIME: time, "velocity_over_v0": velocity, **columns}
    )


def snapshots(waves):
    """From {time: (radii, velocities)}. v_Ae is 2."""
    return pd.concat(
        pd.DataFrame({"contrast": 4, "steepness": 3, TIME: t, "r_over_R": r, "velocity_over_v0": v})
        for t, (r, v) in waves.items()
    )


def ripples(speed=1.0, growth=0.5, precursor=0.0, later=15):
    front = 10 + 2 * speed * (later - 5)
    return snapshots({5: ([10, 99], [1, 0]), later: ([front, 99], [growth, growth * precursor])})


def late_wave(second_crest=2.0, last=0.0, highest=4.0, time=18):
    velocities = [0, 1, 0, -second_crest, 0, highest, 0, last * highest]
    return snapshots({time: (np.arange(4, 12), velocities)})


def energy(share):
    return pd.DataFrame({"share_in_mode": [share]})


def sweep(real, damping, reynolds, steepness=(5.0,), note=""):
    """omega_R and the damping rate broadcast to (steepness, Rm)."""
    omega = np.array(real) - 1j * np.array(damping)
    loops = {"steepness": np.array(steepness)[:, None], "reynolds": np.array(reynolds)}
    table = frequency_table(omega, method="resistive", contrast=20, **loops, note=note)
    return table.assign(omega_imag_vAi_over_L=10 * table.omega_imag_vAi_over_R)


def saturated(real=((1.1, 1.004), (1.2, 1.005)), damping=((0.1, 0.004), (0.2, 0.005)), top=100):
    """omega / omega_k by (contrast, mu), and the step's table."""
    contrast, omega_k = np.array([[2], [20]]), np.array([[0.3], [0.4]])
    omega = omega_k * (np.array(real) - 1j * np.array(damping))
    loops = {"contrast": contrast, "kR": 0.3, "steepness": np.array([3, top]), "reynolds": 1e9}
    steps = {"contrast": contrast.ravel(), "kR": 0.3, "omega_k_vAi_over_R": omega_k.ravel()}
    return frequency_table(omega, method="resistive", **loops), pd.DataFrame(steps)


def kink_step(shift, contrast=20):
    speeds = {"omega_k_vAi_over_R": [1 - shift, 1], "thin_tube_omega_k_vAi_over_R": 1}
    return pd.DataFrame({"contrast": [contrast, 2], **speeds})


def plateaus(real=0.0, imag=0.0):
    return pair("resistive", "shooting", real, imag, reynolds=1e9, note="")


def regular(omega, iterated_note="no r_A exists", iterated=np.nan):
    """k v_Ae is 1."""
    loop = {"profile": "linear", "contrast": 100, "kR": 0.1, "steepness": 0.5}
    methods = {"method": ["regular", "iterated"], "note": ["", iterated_note]}
    return frequency_table(np.array([omega, iterated], complex), **loop, **methods)


def pinned(real=0.0, imag=0.0, width=0.5):
    """The thin layer, where pinning is exact, must not count."""
    return pair("pinned", "regular", real, imag, profile="linear", steepness=np.array([0.1, width]))
