# An invented link with its own channel and traffic: txsched compare examples/link.yaml --out out
link:
  buffer: 200
  slot_ms: 5
  packet_bits: 12000
  symbol_rate: 4000000
channel:
  gains: [2, 10, 50] # linear, not dB
  transition:
    - [0.90, 0.10, 0.00]
    - [0.05, 0.90, 0.05]
    - [0.00, 0.10, 0.90]
traffic:
  distribution: [0.4, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1] # of 0, 1, 2, ... packets a slot
