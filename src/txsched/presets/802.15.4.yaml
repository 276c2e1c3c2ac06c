# A CC2420 sensor radio. Change a key with --set, or copy this file.
#
# [1] The Castalia simulator's description of the chip, Simulations/Parameters/Radio/CC2420.txt. We
#     read that file, not the data sheet.
# [2] V. Rege's lr-wpan-radio-energy-model.cc for ns-3, which lists the same chip's currents.
link:
  slot_ms: 4 # assumed: one packet
  packet_bits: 1000 # assumed: 125 bytes
  symbol_rate: 62500 # [1]: 250 kbit/s, at 4 bits a symbol
  buffer: 50 # assumed
traffic:
  rate_mbps: 0.02 # assumed
channel:
  mean_snr_db: 20 # assumed: the paper's Rayleigh channel, at reference_mw
radio:
  reference_mw: 0 dBm # assumed: the SNR is given at full power
  max_mw: 0 dBm # [1]
  snr_db: [5] # [1]: one rate; its sensitivity is −95 dBm, and the noise floor −100 dBm
  # [1] draws 29.04 mW at −25 dBm and 57.42 mW at 0 dBm. A straight line between them is assumed;
  # the levels that it lists in between draw up to 8 mW more.
  active_mw: 28.95
  efficiency: 0.0351
  volts: 3.3 # [1]'s 57.42 mW at 0 dBm, over [2]'s 17.4 mA
  idle_mw: 1.4 # assumed: [1]'s idle level, so the radio need not listen (62 mW)
  sleep_mw: 20 uA # [2]
  wake_ms: 1 # assumed: to start the crystal
  wake_mw: 1.4 # assumed: as when idle
  error_rate: 0.01 # assumed
assumed:
  - link.slot_ms
  - link.packet_bits
  - link.buffer
  - traffic.rate_mbps
  - channel.mean_snr_db
  - radio.reference_mw
  - radio.idle_mw
  - radio.wake_ms
  - radio.wake_mw
  - radio.error_rate
