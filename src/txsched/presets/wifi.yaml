# An 802.11n card with one antenna. Change a key with --set, or copy this file.
#
# [1] ns-3's wifi-radio-energy-model.h, which gives the measurements of Halperin, Greenstein, Sheth
#     and Wetherall, "Demystifying 802.11n power consumption", HotPower 2010. We read that file, not
#     the paper.
# [2] Linux's mac80211, in ieee80211_recalc_ps.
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
  tail_ms: 100 # [2], the default dynamic_ps_timeout
  sleep_mw: 100 # [1]
  wake_ms: 2 # assumed
  wake_mw: 820 # assumed: as when idle
  error_rate: 0.1 # assumed
assumed:
  - link.slot_ms
  - link.packet_bits
  - link.symbol_rate
  - link.buffer
  - traffic.rate_mbps
  - channel.mean_snr_db
  - radio.reference_mw
  - radio.max_mw
  - radio.gap_db
  - radio.max_bits_per_symbol
  - radio.efficiency
  - radio.wake_ms
  - radio.wake_mw
  - radio.error_rate
