"""Race it with: txsched compare --scheduler examples/threshold.py:Threshold --out out"""

from txsched import Scenario


class Threshold:
    """Sends another packet for as long as its energy is cheap, given the queue behind it."""

    def __init__(self, price: float, scenario: Scenario) -> None:
        self.price = price
        self.growth = 2**scenario.link.bits_per_symbol  # of the energy, with each more packet

    def decide(self, backlog: int, gain: float, true_gain: float | None = None) -> int:
        # On a measured channel `gain` is the slot's level, and `true_gain` its own gain.
        send, next_energy = 0, (self.growth - 1) / (true_gain or gain)
        while send < backlog and self.price * next_energy < (backlog - send) ** 0.5:
            send, next_energy = send + 1, next_energy * self.growth
        return send
