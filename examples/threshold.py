"""Race it with: txsched compare --scheduler examples/threshold.py:Threshold --out out"""

from txsched import Scenario


class Threshold:
    """Sends another packet for as long as its energy costs less than keeping it would."""

    def __init__(self, price: float, scenario: Scenario) -> None:
        radio = scenario.radio
        # A radio's price is of the milliwatts that it draws.
        self.price = price * radio.reference_mw / radio.efficiency if radio else price
        self.growth = 2**scenario.link.bits_per_symbol  # of the energy, with each more packet
        self.sleeps = radio is not None and radio.sleep_mw is not None
        self.paid, self.slots = 0.0, 0

    def decide(self, backlog: int, gain: float, true_gain: float | None = None) -> int | str:
        self.slots += 1
        if self.sleeps and backlog == 0:
            return "sleep"
        # On a measured channel `gain` is the slot's level, and `true_gain` its own gain.
        send, next_cost = 0, self.price * (self.growth - 1) / (true_gain or gain)
        while send < backlog and next_cost < self.cost_of_keeping(backlog - send):
            self.paid += next_cost
            send, next_cost = send + 1, next_cost * self.growth
        return send

    def cost_of_keeping(self, backlog: int) -> float:
        """A kept packet waits, and must still be paid for: more, where energy has been dear."""
        return backlog / 2 + 2 * (backlog * self.paid / self.slots) ** 0.5
