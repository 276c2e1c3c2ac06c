# What differs from the defaults in docs/settings.md. The keys `link`, `traffic` and `channel`
# are those of a scenario file.

# Scenario files of your own, relative to the working directory. Each becomes a target.
scenarios: []

sensitivity:
  variants:
    # Poisson(1.5) packets a slot with κ = 1, and Poisson(15) with κ = 0.1.
    large_packets: {link: {packet_bits: 10000, symbol_rate: 1000000}}
    small_packets: {link: {packet_bits: 1000}}
    doppler_1_hz: {channel: {doppler_hz: 1}}
    doppler_2_hz: {channel: {doppler_hz: 2}}
    mean_gain_0.2: {channel: {mean_gain: 0.2}}
    step_1_over_t: {readings: {step: per_slot}}
    step_rescaled: {readings: {step: rescaled}}
    vertical_gap: {readings: {gap: vertical}}
    no_overflow_penalty: {link: {overflow_penalty: 0}}
    average_of_3: {channel: {taps: 3}}
    average_of_30: {channel: {taps: 30}}
    class_split_1_to_3: {priorities: {classes: [{weight: 1, share: 1}, {weight: 0.8, share: 3}]}}
    class_split_3_to_1: {priorities: {classes: [{weight: 1, share: 3}, {weight: 0.8, share: 1}]}}
    class_delta_1: {priorities: {delta: 1}}
    unscaled_multipliers: {readings: {scaled: false}}

beyond:
  elsewhere:
    light_traffic: {traffic: {rate_mbps: 0.5}}
    heavy_traffic: {traffic: {rate_mbps: 3}}
    slow_fading: {channel: {doppler_hz: 1}}
    small_buffer: {link: {buffer: 50}}
    large_buffer: {link: {buffer: 2000}}
    three_states: {channel: {edges: [0.06, 0.16], gains: [0.028, 0.104, 0.3]}}
    twelve_states:
      channel:
        doppler_hz: 3
        edges: [0.012, 0.026, 0.04, 0.057, 0.075, 0.097, 0.123, 0.154, 0.194, 0.251, 0.348]
        gains: [0.006, 0.019, 0.033, 0.048, 0.066, 0.086, 0.11, 0.138, 0.173, 0.221, 0.294, 0.488]

seeds: 50
block: 50
readings: {subgradient_scale: 0.05, queue_scale: 0.1, scaled: true}
fig10: {delta: 10, period: 10, slots: 5000, one_state_slots: 50000}
only: [small_packets, slow_fading]
