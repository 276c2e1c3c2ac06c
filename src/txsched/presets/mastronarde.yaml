# The link of Mastronarde and van der Schaar, arXiv 1009.5773, whose Fig. 6 shows about 195 mW at a
# holding cost of 4. Its numbers were read second-hand: we did not open these sources ourselves.
#
# [1] The paper's Table 7.
# [2] A public copy of the authors' simulation code.
link:
  buffer: 25 # [1]
  slot_ms: 10 # [1]
  overflow_penalty: 49 # [1]: the holding cost is the mean backlog, plus this for each lost packet
traffic:
  rate_mbps: 1 # [1]: Poisson, 2 packets a slot
channel: # [1]: the eight gains of our own paper's Table 2
  transition: # [2]: weights of 0.4 to stay and 0.3 for each neighbour, scaled to 1
    - [0.571428571, 0.428571429, 0, 0, 0, 0, 0, 0]
    - [0.3, 0.4, 0.3, 0, 0, 0, 0, 0]
    - [0, 0.3, 0.4, 0.3, 0, 0, 0, 0]
    - [0, 0, 0.3, 0.4, 0.3, 0, 0, 0]
    - [0, 0, 0, 0.3, 0.4, 0.3, 0, 0]
    - [0, 0, 0, 0, 0.3, 0.4, 0.3, 0]
    - [0, 0, 0, 0, 0, 0.3, 0.4, 0.3]
    - [0, 0, 0, 0, 0, 0, 0.428571429, 0.571428571]
radio:
  reference_mw: 0.01 # [1]
  snr_db: [2.24, 6.89, 10.50, 13.76, 16.87, 19.92, 22.93, 25.93, 28.93, 31.92] # [2]
  active_mw: 320 # [1]
  idle_mw: 320 # [1]
  sleep_mw: 0 # [1]
  wake_mw: 320 # [1], for one slot
  error_rate: 0.01 # [1]
