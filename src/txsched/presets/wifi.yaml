# An 802.11n card with one antenna. Copy this file to change it.
#
# [1] ns-3's wifi-radio-energy-model.h, which gives the measurements of Halperin, Greenstein, Sheth
#     and Wetherall, "Demystifying 802.11n power consumption", HotPower 2010. We read that file, not
#     the paper.
link:
  slot_ms: 2 # assumed: one burst of frames
  packet_bits: 12000 # assumed: 1,500 bytes
  symbol_rate: 13000000 # assumed: 52 carriers, 4 µs a symbol, and no contention
  buffer: 500 # assumed
traffic:
  rate_mbps: 5 # assumed
channel:
  mean_snr_db: 30 # assumed: the paper's Rayleigh channel, at reference_mw
radio:
  reference_mw: 15 dBm # assumed: the SNR is given at full power
  max_mw: 15 dBm # assumed
  gap_db: 8 # assumed
  max_bits_per_symbol: 5 # assumed: 64-QAM at rate 5/6
  active_mw: 1130 # [1]: 1.14 W at 0 dBm, less the amplifier's 10 mW
  efficiency: 0.1 # assumed
  idle_mw: 820 # [1]
  sleep_mw: 100 # [1]
  wake_ms: 2 # assumed
  wake_mw: 820 # assumed: as when idle
  error_rate: 0.1 # assumed
