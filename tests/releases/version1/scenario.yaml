link: {slot_ms: 5, packet_bits: 12000, symbol_rate: 4000000, buffer: 40}
channel:
  gains: [2, 10, 50]
  transition: [[0.9, 0.1, 0], [0.05, 0.9, 0.05], [0, 0.1, 0.9]]
traffic:
  distribution: [0.5, 0.3, 0.2]
