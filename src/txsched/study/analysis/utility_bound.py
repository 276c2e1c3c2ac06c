"""The most utility that each energy can buy: Fig. 11's upper bound."""

import numpy as np
import pandas as pd

from txsched.model.channel import occupancy, transition_matrix
from txsched.model.link import make_link
from txsched.model.traffic import class_shares
from txsched.planning.waterfilling import least_energy, most_utility
from txsched.settings.scenario import Scenario

# In multiples of the least energy that carries all the traffic. The bound has a corner at 1.
ENERGIES = 2 ** np.arange(-7, 2.6, 0.125)


def utility_bound(scenario: Scenario) -> pd.DataFrame:
    link, shares = make_link(scenario), occupancy(transition_matrix(scenario))
    energy = ENERGIES * least_energy(link, shares, scenario.load_per_slot)
    utility = most_utility(link, shares, scenario.load_per_slot * class_shares(scenario), energy)
    about = {"design": "priorities", "channel": scenario.channel.kind, "method": "upper_bound"}
    return pd.DataFrame(about | {"energy": energy, "utility": utility})
