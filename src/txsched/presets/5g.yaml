# A 5G modem's uplink below 6 GHz. Change a key with --set, or copy this file.
#
# [1] B. Luchterhandt's master's thesis (2025), github.com/bjoluc/5g-handover-optimization, under
#     "Measurement-Based Validation": a module with a Snapdragon X55, in a commercial cell.
# [2] The UE power model of 3GPP TR 38.840, as [1] tabulates it. We did not read the report. Its
#     powers are relative, and [1] finds a unit to be 1.55 mA, or 6.5 mW.
# [3] The uplink's block error rates in NVIDIA's Sionna, PUSCH_table1.json.
# [4] ns-3's lte-amc.cc.
link:
  slot_ms: 2 # assumed: one grant every 2 ms
  packet_bits: 4000 # assumed
  symbol_rate: 4000000 # assumed: about 5 MHz granted
  buffer: 500 # assumed
traffic:
  rate_mbps: 1 # assumed
channel:
  mean_snr_db: 25 # assumed: the paper's Rayleigh channel, at reference_mw
radio:
  reference_mw: 23 dBm # assumed: the SNR is given at full power
  max_mw: 23 dBm # [1], the module's power class
  gap_db: 2 # [3]: 10% errors come 1 to 4 dB from Shannon's limit, the more at the higher rates
  max_bits_per_symbol: 5.55 # [4], the highest CQI
  volts: 4.2 # [1]
  active_mw: 280 mA # [1], an uplink slot close to the base station
  efficiency: 0.068 # [2]: 450 units more at 23 dBm than at 0 dBm
  idle_mw: 182 mA # [1], watching the control channel
  tail_ms: 100 # [1], the operator's inactivity timer
  sleep_mw: 40 mA # [1], deep sleep. The DRX cycle's 20 ms awake in every 320 are left out.
  # [2]: into deep sleep and out again takes 20 ms, and 450 units × ms more than sleep. Our slot of
  # falling asleep has 2 ms and 184 units × ms of that, and these two keys have the rest.
  wake_ms: 18
  wake_mw: 264
  error_rate: 0.1 # assumed, after the block error rate at which [4] picks a code
assumed:
  - link.slot_ms
  - link.packet_bits
  - link.symbol_rate
  - link.buffer
  - traffic.rate_mbps
  - channel.mean_snr_db
  - radio.reference_mw
  - radio.error_rate
