# A 5G handset's uplink below 6 GHz. Copy this file to change it.
#
# [1] The UE power model of 3GPP TR 38.840, Tables 18 and 19, as ns-3's NR module transcribes it in
#     nr-ue-energy-model.cc. We read that file, not the report. Its powers are relative to deep
#     sleep; that one unit is 1 mW is ASSUMED.
# [2] ns-3's lte-amc.cc.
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
  max_mw: 23 dBm # [1], its highest level
  gap_db: 7.4 # [2]: −ln(5 BER) / 1.5, at its default BER of 5e-5
  max_bits_per_symbol: 5.55 # [2], the highest CQI
  # [1] draws 250 at 0 dBm and 700 at 23 dBm. A straight line between them is assumed.
  active_mw: 247.7
  efficiency: 0.441
  idle_mw: 100 # [1], watching the control channel
  sleep_mw: 20 # [1], light sleep
  wake_ms: 6 # [1], into light sleep and out again; all of it is taken on waking
  wake_mw: 36.7 # [1]: light sleep, plus 100 units × ms over those 6 ms
  error_rate: 0.1 # assumed, after the block error rate at which [2] picks a code
