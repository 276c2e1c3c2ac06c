"""A server that scales its speed. Power grows as the cube of speed, and its tariff changes."""

import txsched

# The paper's channel becomes the tariff: a "gain" of 4 makes power four times cheaper.
server = txsched.Scenario(
    link={
        "buffer": 40,
        "divisible": True,  # a job may be left half done
        "utility": lambda x, y: -(x - y),
        "energy": lambda gain, y: y**3 / gain,
    },
    channel={"gains": [1, 4], "transition": [[0.9, 0.1], [0.1, 0.9]]},
    traffic={"distribution": [0.4, 0.3, 0.2, 0.1]},  # of 0 to 3 jobs in a slot
)


class FixedSpeed:
    def __init__(self, speed: float = 1.0) -> None:
        self.speed = speed

    def decide(self, backlog: float, gain: float) -> float:
        return min(backlog, self.speed)


def cost(method: str | type, **options: float) -> float:
    return txsched.simulate(method, server, price=1, **options)["cost"][0]


costs = {
    "optimum": cost("optimal_average"),
    "learner_mended": cost("learner_mended"),
    "best fixed speed": min(cost(FixedSpeed, speed=tenths / 10) for tenths in range(11, 19)),
}
for name, value in costs.items():
    print(f"{name}: {value:.2f}")
